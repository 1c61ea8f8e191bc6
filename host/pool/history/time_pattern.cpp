#include "host/pool/history/time_pattern.hpp"

#include <algorithm>
#include <cmath>

#include "host/base/stats/describe.hpp"
#include "host/base/stats/ranks.hpp"
#include "host/base/stats/special.hpp"
#include "host/pool/history/series.hpp"

namespace granary::history {
namespace {

Estimate yearly_slope(std::span<const int> years, std::span<const double> values) {
  const std::vector<double> times(years.begin(), years.end());
  const StraightLine line = least_squares_line(times, values);
  double residual_squares = 0;
  for (std::size_t i = 0; i < times.size(); ++i) residual_squares += square(values[i] - line.at(times[i]));
  const double time_squares = variance_of(times) * (times.size() - 1);
  return {line.slope, std::sqrt(residual_squares / (times.size() - 2) / time_squares)};
}

Estimate estimate_drift(std::span<const int> years, std::span<const double> loss_costs) {
  if (std::ranges::min(loss_costs) <= 0) {
    const Estimate slope = yearly_slope(years, loss_costs);
    return {slope.value / mean_of(loss_costs), slope.se / mean_of(loss_costs)};
  }
  std::vector<double> logarithms(loss_costs.begin(), loss_costs.end());
  for (double& value : logarithms) value = std::log(value);
  const Estimate slope = yearly_slope(years, logarithms);
  return {std::expm1(slope.value), slope.se * std::exp(slope.value)};
}

Estimate estimate_persistence(std::span<const int> years, std::span<const double> loss_costs) {
  std::vector<double> scores = pseudo_observations(loss_costs);
  for (double& score : scores) score = normal_quantile(score);
  std::vector<double> earlier;
  std::vector<double> later;
  for (std::size_t i = 1; i < years.size(); ++i) {
    if (years[i] != years[i - 1] + 1) continue;
    earlier.push_back(scores[i - 1]);
    later.push_back(scores[i]);
  }
  if (later.size() + 1 < fewest_years) return {};
  return {pearson(earlier, later), 1 / std::sqrt(later.size())};
}

}  // namespace

TimePattern::TimePattern(std::span<const int> years, std::span<const double> loss_costs) {
  if (years.size() < fewest_years || count_distinct(loss_costs) < 2) return;
  drift = estimate_drift(years, loss_costs);
  persistence = estimate_persistence(years, loss_costs);
}

void TimePattern::store(Result& into) const {
  Result& group = into.add_group("time_pattern");
  group.set("drift", drift.value);
  group.set("drift_se", drift.se);
  group.set("persistence", persistence.value);
  group.set("persistence_se", persistence.se);
}

}  // namespace granary::history

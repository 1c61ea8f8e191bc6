#include "host/pool/history/as_if.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "host/base/stats/describe.hpp"
#include "host/pool/history/series.hpp"

namespace granary::history {

std::vector<double> fill_gaps(std::span<const double> loss_costs, std::span<const double> whole, std::size_t known) {
  double own_sum = 0;
  double whole_sum = 0;
  std::size_t observed = 0;
  for (std::size_t year = 0; year < known; ++year) {
    if (std::isnan(loss_costs[year])) continue;
    own_sum += loss_costs[year];
    whole_sum += whole[year];
    ++observed;
  }
  const double ratio = observed >= fewest_years && whole_sum > 0 ? own_sum / whole_sum : 1;
  std::vector<double> filled(loss_costs.begin(), loss_costs.end());
  for (std::size_t year = 0; year < filled.size(); ++year)
    if (std::isnan(filled[year])) filled[year] = std::min(1.0, ratio * whole[year]);
  return filled;
}

AsIf AsIf::of(std::vector<int> years, const std::vector<std::vector<double>>& observed, std::span<const double> whole,
              std::size_t known, std::vector<double> weights) {
  AsIf made{std::move(years), std::vector<std::vector<double>>(whole.size()), std::move(weights)};
  for (const std::vector<double>& series : observed)
    for (std::size_t year = 0; const double loss_cost : fill_gaps(series, whole, known))
      made.loss_costs[year++].push_back(loss_cost);
  return made;
}

std::vector<double> AsIf::pooled(std::span<const double> liabilities) const {
  std::vector<std::size_t> all(liabilities.size());
  std::iota(all.begin(), all.end(), 0);
  return pooled(liabilities, all);
}

std::vector<double> AsIf::pooled(std::span<const double> liabilities, std::span<const std::size_t> series) const {
  double liability = 0;
  for (const std::size_t index : series) liability += liabilities[index];
  std::vector<double> means;
  means.reserve(loss_costs.size());
  for (const std::vector<double>& year : loss_costs) {
    double loss = 0;
    for (const std::size_t index : series) loss += year[index] * liabilities[index];
    means.push_back(loss / liability);
  }
  return means;
}

YearLosses AsIf::table(std::span<const std::size_t> positions) const {
  YearLosses made;
  for (const std::size_t year : positions) {
    for (const double loss_cost : loss_costs[year]) made.loss_costs.push_back(static_cast<float>(loss_cost));
    if (!weights.empty()) made.weights.push_back(weights[year]);
  }
  return made;
}

}  // namespace granary::history

#include "host/base/stats/describe.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "host/base/core/numbers.hpp"

namespace granary {
namespace {

double central_moment(std::span<const double> values, int order) {
  const double mean = mean_of(values);
  double sum = 0;
  for (const double value : values) sum += std::pow(value - mean, order);
  return sum / values.size();
}

}  // namespace

double sum_of(std::span<const double> values) { return std::accumulate(values.begin(), values.end(), 0.0); }

double mean_of(std::span<const double> values) {
  if (values.empty()) return absent;
  // The second pass removes the rounding of the first, so that a constant sample has no variance.
  const double rough = sum_of(values) / values.size();
  if (!std::isfinite(rough)) return rough;
  double rest = 0;
  for (const double value : values) rest += value - rough;
  return rough + rest / values.size();
}

double covariance_of(std::span<const double> x, std::span<const double> y) {
  if (x.size() < 2) return absent;
  const double mean_x = mean_of(x);
  const double mean_y = mean_of(y);
  double sum = 0;
  for (std::size_t i = 0; i < x.size(); ++i) sum += (x[i] - mean_x) * (y[i] - mean_y);
  return sum / (x.size() - 1);
}

double variance_of(std::span<const double> values) { return covariance_of(values, values); }
double deviation_of(std::span<const double> values) { return std::sqrt(variance_of(values)); }

double pearson(std::span<const double> x, std::span<const double> y) {
  const double spread = deviation_of(x) * deviation_of(y);
  return spread > 0 ? std::clamp(covariance_of(x, y) / spread, -1.0, 1.0) : absent;
}

double skewness_of(std::span<const double> values) {
  return central_moment(values, 3) / std::pow(central_moment(values, 2), 1.5);
}

double kurtosis_of(std::span<const double> values) {
  return central_moment(values, 4) / square(central_moment(values, 2));
}

std::vector<double> sorted_copy(std::span<const double> values) {
  std::vector<double> sorted(values.begin(), values.end());
  std::ranges::sort(sorted);
  return sorted;
}

double quantile_of_sorted(std::span<const double> sorted, double p) {
  if (sorted.empty()) return absent;
  const double position = p * (sorted.size() - 1);
  const auto below = static_cast<std::size_t>(position);
  return below + 1 < sorted.size() ? std::lerp(sorted[below], sorted[below + 1], position - below) : sorted.back();
}

std::size_t count_distinct(std::span<const double> values) {
  std::vector<double> sorted = sorted_copy(values);
  return std::unique(sorted.begin(), sorted.end()) - sorted.begin();
}

StraightLine least_squares_line(std::span<const double> x, std::span<const double> y) {
  const double spread = variance_of(x);
  const double slope = spread > 0 ? covariance_of(x, y) / spread : 0;
  return {mean_of(y) - slope * mean_of(x), slope};
}

}  // namespace granary

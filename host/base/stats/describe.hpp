#pragma once

#include <span>
#include <vector>

/// Descriptive figures of a sample. Each is absent where the sample is too small for it.
namespace granary {

double sum_of(std::span<const double> values);
double mean_of(std::span<const double> values);
/// These three divide by n - 1.
double variance_of(std::span<const double> values);
double deviation_of(std::span<const double> values);
double covariance_of(std::span<const double> x, std::span<const double> y);
/// Absent where either side is constant.
double pearson(std::span<const double> x, std::span<const double> y);
/// The third and fourth standardised moments, without correction for bias. A normal's kurtosis is 3.
double skewness_of(std::span<const double> values);
double kurtosis_of(std::span<const double> values);

std::vector<double> sorted_copy(std::span<const double> values);
/// Interpolates between the sorted values at position p (n - 1), as NumPy and R do by default.
double quantile_of_sorted(std::span<const double> sorted, double p);
std::size_t count_distinct(std::span<const double> values);

struct StraightLine {
  double intercept = 0;
  double slope = 0;
  [[nodiscard]] double at(double x) const { return intercept + slope * x; }
};

/// The least-squares line; flat where x is constant.
StraightLine least_squares_line(std::span<const double> x, std::span<const double> y);

}  // namespace granary

#pragma once

#include <vector>

#include "granary/study.hpp"

namespace granary::pool {

/// The law of one series' loss cost in a year-loss table.
class TabledLaw {
 public:
  TabledLaw(const YearLosses& table, std::size_t series, std::size_t series_count);

  /// P(X > x)
  [[nodiscard]] double survival(double x) const;
  /// E min(max(X - low, 0), high - low)
  [[nodiscard]] double layer_mean(double low, double high) const { return excess(low) - excess(high); }
  /// The least value that is exceeded with at most this probability.
  [[nodiscard]] double upper_quantile(double probability) const;

 private:
  [[nodiscard]] std::size_t count_above(double x) const;
  [[nodiscard]] double excess(double x) const;

  std::vector<float> values_;      // Falling.
  std::vector<double> share_{0};   // [k]: the probability of the k largest values,
  std::vector<double> moment_{0};  // and their part of the mean.
};

}  // namespace granary::pool

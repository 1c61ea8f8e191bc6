#pragma once

#include "granary/result.hpp"
#include "host/base/core/numbers.hpp"

namespace granary::pool {

/// The array of a figure's whole error: `name`_total_se, or `name`_se in a result that has none.
std::string error_name(const Result& group, const std::string& name);

/// One model's figures in a run's result. Those that vary by year are taken in the last, and its terms in the first.
/// Percentiles of the surplus go by their names in JSON, such as surplus_p05 and surplus_p05_se.
class LastYear {
 public:
  LastYear(const Result& run, std::size_t model) : run_(run), model_(model) {}

  [[nodiscard]] bool has(const std::string& name) const;
  double operator[](const std::string& name) const;
  /// With its whole error, if it has one.
  [[nodiscard]] Estimate estimate(const std::string& name) const;

 private:
  const Result& run_;
  std::size_t model_;
};

}  // namespace granary::pool

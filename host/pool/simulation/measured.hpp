#pragma once

#include "host/base/results/columns.hpp"

namespace granary::pool {

/// A figure with both of its errors: that of the paths, and that of the prices which were simulated.
struct Measured {
  double value = absent;
  double se = absent;  ///< Of the paths alone.
  /// The error due to prices, by block of the pricing pass; its length is that standard error. Figures that were priced
  /// on the same draws add and subtract block by block. Empty if no price bears on it.
  std::vector<double> pricing;

  [[nodiscard]] double pricing_se() const;
  [[nodiscard]] double total_se() const;
  /// Adds `factor` times another's pricing error.
  void add_pricing(const std::vector<double>& other, double factor);
};

/// a - b, given the error of the difference that is due to the paths.
Measured difference(const Measured& a, const Measured& b, double paths_se);

/// Fills `name`, `name_se` and `name_total_se`.
void put(Columns& columns, const std::string& name, const Measured& figure, std::string_view description,
         std::string_view units);

}  // namespace granary::pool

#pragma once

#include <span>
#include <vector>

#include "granary/study.hpp"

/// The as-if history: each past year's loss costs, with no gaps, to be put on today's liabilities.
namespace granary::history {

/// A series' loss costs with each absent one replaced by min(1, r * the whole history's in that year). r is the series'
/// summed loss cost over the whole history's, in those of the first `known` years that it has; or 1 if those are under
/// ten.
std::vector<double> fill_gaps(std::span<const double> loss_costs, std::span<const double> whole, std::size_t known);

struct AsIf {
  std::vector<int> years;
  std::vector<std::vector<double>> loss_costs;  ///< For each year, those of a case's series.
  std::vector<double> weights;                  ///< Of the years. Empty if they count alike.

  /// From each series' observed loss costs, and the whole history's.
  static AsIf of(std::vector<int> years, const std::vector<std::vector<double>>& observed,
                 std::span<const double> whole, std::size_t known, std::vector<double> weights);
  /// Each year's loss cost over all series, given their liabilities.
  [[nodiscard]] std::vector<double> pooled(std::span<const double> liabilities) const;
  /// The same over some of the series.
  [[nodiscard]] std::vector<double> pooled(std::span<const double> liabilities,
                                           std::span<const std::size_t> series) const;
  /// The years at these positions, as a case draws them.
  [[nodiscard]] YearLosses table(std::span<const std::size_t> positions) const;
};

}  // namespace granary::history

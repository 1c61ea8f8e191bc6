#pragma once

#include <span>

#include "host/base/core/numbers.hpp"
#include "host/base/results/result.hpp"

namespace granary::history {

/// How a pool's as-if loss cost moves over time, as the study keys drift.rate and dependence.persistence would have
/// it. Each is absent where the years are too few or all alike.
struct TimePattern {
  /// From the least-squares slope of the loss cost's logarithm; or, if a year has no loss, of the loss cost over its
  /// mean. Its error takes the years as independent.
  Estimate drift;
  /// The correlation between the normal scores of consecutive years, with Bartlett's error under independence.
  Estimate persistence;

  TimePattern(std::span<const int> years, std::span<const double> loss_costs);
  /// Adds the group `time_pattern`.
  void store(Result& into) const;
};

}  // namespace granary::history

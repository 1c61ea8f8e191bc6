#pragma once

#include "host/base/core/numbers.hpp"
#include "host/pool/segregate/problem.hpp"

namespace granary::segregate {

/// The problem with any part of a unit retained, which is convex, and its dual.
struct Relaxation {
  double bound = infinity;       ///< No split has a lower variance. Infinite if the band cannot be met.
  std::vector<double> retained;  ///< From 0 to 1 for each unit.
  /// Reduced costs. A split that retains a unit with a positive one, or cedes a unit with a negative one, has a
  /// variance above the bound by at least its size.
  std::vector<double> costs;
  double price = 0;  ///< The rise in variance for each unit of retained share.
  double work = 0;   ///< About the number of operations spent.

  /// The choice nearest to `retained`.
  [[nodiscard]] Choice rounded() const;
};

/// Solves the relaxation, or stops once the bound reaches `enough`. The bound is the dual's value at a point, and so
/// holds however far the solution got. `hint` is a residual that may be near the best one.
Relaxation relax(const Problem& problem, double enough = infinity, std::span<const double> hint = {});

}  // namespace granary::segregate

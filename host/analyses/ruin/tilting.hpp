#pragma once

#include "host/analyses/ruin/strata.hpp"

/// Importance sampling. The random part of the discounted net loss to period n is
///   D(n) = sum over k <= n of v^k h(n - k)'X(k),  h(j)' = s'(I + vA + ... + (vA)^j).
/// A path picks a target n, with a probability in proportion to Chernoff's bound on ruin in that period, and tilts X(k)
/// by theta(n) v^k h(n - k), where theta(n) attains the bound. Tilts are rounded to a few directions and to levels 2%
/// apart, so that periods and targets share tables.
namespace granary::ruin {

/// The tables for one premium and capital.
struct TiltPlan {
  Strata strata;
  Aliases target;
  u32 levels = 0;
  std::vector<u32> level;
  std::vector<u32> fade;
  std::vector<u32> direction;
  std::vector<u32> table;
  std::vector<float> tilt;
  std::vector<float> log_weight;
  double scale = 1;  ///< The recorded weights are in this unit: about the sum of the bounds.

  [[nodiscard]] TiltSchedule on(Arena& arena) const;
};

class TiltPlanner {
 public:
  /// For a stationary model. `coarseness` widens the rounding of the tilts, for fewer tables.
  TiltPlanner(Strata strata, const Autoregression& model, const Surplus& surplus, double coarseness = 1);

  /// Ruin in period n + 1 is D(n + 1) > gaps[n], in the strata's units.
  TiltPlan plan(const std::vector<double>& gaps);

 private:
  void choose_directions();
  [[nodiscard]] double theta(u32 level) const;
  [[nodiscard]] std::vector<double> tilt_of(std::size_t entry) const;
  /// The place, among all directions and levels, of the tilt of one period on the way to a target.
  [[nodiscard]] std::size_t entry(u32 target, u32 level, u32 period) const;
  /// ln E exp(theta (D - gap)) at the target.
  double log_bound(u32 target, u32 level, double gap);
  /// Moves `level` to where that is least, and returns it.
  double least_bound(u32 target, u32& level, double gap);

  Strata strata_;
  const Autoregression& model_;
  const Surplus& surplus_;
  double coarseness_;
  double step_;
  u32 levels_;
  double top_ = 0;
  std::vector<std::vector<double>> directions_;
  std::vector<u32> direction_;
  std::vector<u32> fade_;
  std::vector<double> cumulants_;  ///< By entry, computed when first needed.
};

}  // namespace granary::ruin

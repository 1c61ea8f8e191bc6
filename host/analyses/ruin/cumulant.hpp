#pragma once

#include <functional>

#include "host/analyses/ruin/model.hpp"

namespace granary::ruin {

/// The cumulant function of a random amount Y.
struct Cumulant {
  /// ln E exp(tY), for t from 0 up to the limit.
  std::function<double(double)> at;
  double limit = infinity;
  double largest = infinity;  ///< The top of Y's support.
  /// Whether `at` can be trusted at t. A sum over nodes cannot once its outermost nodes matter.
  std::function<bool(double)> reliable = [](double) { return true; };
  bool approximate = false;  ///< Whether it comes from quasi-random nodes, which give about three digits.
};

/// ln sum exp(exponents), without overflow.
double log_sum_exp(std::span<const double> exponents);

/// The t up to which E exp(t weight X) is finite.
double mgf_limit(const Distribution& distribution, double weight);

/// Of weight X.
Cumulant cumulant_of(const Distribution& distribution, double weight);

/// Of w'X, the shift included.
Cumulant cumulant_of(const Autoregression& model, const std::vector<double>& weights);

/// The positive root of a convex function that is 0 at 0 and falls there, searched for from `guess` and below `limit`.
/// Absent if the function never comes back to 0.
double positive_root(const std::function<double(double)>& f, double guess, double limit);

}  // namespace granary::ruin

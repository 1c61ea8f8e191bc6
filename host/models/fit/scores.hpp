#pragma once

#include "host/base/stats/special.hpp"
#include "host/models/fit/distribution.hpp"

/// Between a distribution's values and the standard normal variates of the same rank, accurately in both tails.
namespace granary {

inline double value_at_score(const Distribution& distribution, double z) {
  return z > 0 ? distribution.upper_quantile(normal_cdf(-z)) : distribution.quantile(normal_cdf(z));
}

/// Infinite outside the support.
inline double score_of_value(const Distribution& distribution, double x) {
  const double p = distribution.cdf(x);
  return p > 0.5 ? -normal_quantile(distribution.survival(x)) : normal_quantile(p);
}

}  // namespace granary

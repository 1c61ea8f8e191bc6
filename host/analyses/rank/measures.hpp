#pragma once

#include "host/analyses/rank/order.hpp"
#include "host/base/core/thread_pool.hpp"

namespace granary::rank {

/// Of one class. Mu and Sigma are the mean and sample covariance, over periods, of its claims by crop.
struct Measures {
  std::size_t crops = 0;                  ///< p: those with any claim.
  double cv = absent;                     ///< sqrt(1' Sigma 1) / 1' mu.
  double log_determinant = absent;        ///< Of Sigma over those p crops; absent where it is singular.
  double variance_of_variances = absent;  ///< Of Sigma's diagonal, over all crops.
};

/// From claims with a row for each period and a column for each crop.
Measures measures_of(const Matrix& claims);

/// Schur-convex functions of the shares, over all crops. Each is absent for a class with no claims.
struct Concentration {
  double variance = absent;
  double gini = absent;
};
Concentration concentration_of(const Profile& profile);

/// For each of all_orders, the share of resamples of the periods in which the row precedes the column. All classes
/// share a resample's periods.
std::vector<Matrix> resampled_support(const std::vector<Matrix>& claims, std::size_t resamples, std::uint64_t seed,
                                      ThreadPool& pool);

}  // namespace granary::rank

#pragma once

#include <span>
#include <vector>

#include "host/base/core/matrix.hpp"

/// Risk loads of the contracts of a portfolio, from the means and covariances of their losses (Mango, 1998).
namespace granary::loads {

struct Loads {
  std::vector<double> build_up;  ///< Each contract joins those that come before it.
  std::vector<double> renewal;   ///< Each contract joins all the others.
};

/// Var(sum of the losses).
double total_variance(const Matrix& covariance);

/// The part of a pair's covariance that falls to the contract with mean loss `own`: own / (own + other), or a half
/// where both are zero. Means must not be negative.
double share_weight(double own, double other);

/// Contract k is charged multiplier (Var L_k + sum over j of borne(k, j)), where borne(k, j) is its part of
/// 2 Cov(L_j, L_k). Renewal loads add up to multiplier Var(sum) if the two parts of each pair add up to the whole.
Loads shared(const Matrix& covariance, const Matrix& borne, double multiplier);

/// Each contract bears its share_weight of 2 Cov. Renewal-additive.
Loads covariance_share(std::span<const double> mean, const Matrix& covariance, double multiplier);

/// Each contract bears half of 2 Cov. Renewal-additive.
Loads shapley(const Matrix& covariance, double multiplier);

/// The rise in variance: each contract bears all of 2 Cov, so renewal loads count it twice.
Loads marginal_variance(const Matrix& covariance, double multiplier);

/// The rise in standard deviation. Renewal loads add up to less than multiplier sd(sum).
Loads marginal_surplus(const Matrix& covariance, double multiplier);

}  // namespace granary::loads

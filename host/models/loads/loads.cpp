#include "host/models/loads/loads.hpp"

#include <algorithm>
#include <cmath>

#include "host/base/stats/describe.hpp"

namespace granary::loads {
namespace {

template <class Borne>
Loads charge(const Matrix& covariance, double multiplier, const Borne& borne) {
  Loads loads;
  for (std::size_t k = 0; k < covariance.rows(); ++k) {
    double earlier = 0;
    double later = 0;
    for (std::size_t j = 0; j < covariance.rows(); ++j)
      if (j != k) (j < k ? earlier : later) += borne(k, j);
    loads.build_up.push_back(multiplier * (covariance(k, k) + earlier));
    loads.renewal.push_back(multiplier * (covariance(k, k) + earlier + later));
  }
  return loads;
}

// sqrt(after) - sqrt(after - added), without the cancellation.
double rise_in_deviation(double after, double added) {
  const double sum = std::sqrt(std::max(after, 0.0)) + std::sqrt(std::max(after - added, 0.0));
  return sum > 0 ? added / sum : 0;
}

}  // namespace

double total_variance(const Matrix& covariance) { return sum_of(covariance.values()); }

double share_weight(double own, double other) { return own + other > 0 ? own / (own + other) : 0.5; }

Loads shared(const Matrix& covariance, const Matrix& borne, double multiplier) {
  return charge(covariance, multiplier, borne);
}

Loads covariance_share(std::span<const double> mean, const Matrix& covariance, double multiplier) {
  return charge(covariance, multiplier,
                [&](std::size_t k, std::size_t j) { return 2 * share_weight(mean[k], mean[j]) * covariance(k, j); });
}

Loads shapley(const Matrix& covariance, double multiplier) { return charge(covariance, multiplier, covariance); }

Loads marginal_variance(const Matrix& covariance, double multiplier) {
  return charge(covariance, multiplier, [&](std::size_t k, std::size_t j) { return 2 * covariance(k, j); });
}

Loads marginal_surplus(const Matrix& covariance, double multiplier) {
  const Loads added = marginal_variance(covariance, 1);
  const double whole = total_variance(covariance);
  Loads loads;
  double built = 0;
  for (std::size_t k = 0; k < covariance.rows(); ++k) {
    built += added.build_up[k];
    loads.build_up.push_back(multiplier * rise_in_deviation(built, added.build_up[k]));
    loads.renewal.push_back(multiplier * rise_in_deviation(whole, added.renewal[k]));
  }
  return loads;
}

}  // namespace granary::loads

#include "host/analyses/rank/measures.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>
#include <mutex>

#include "host/analyses/rank/streams.hpp"
#include "host/base/core/random.hpp"
#include "host/base/stats/describe.hpp"

namespace granary::rank {
namespace {

double population_variance(const std::vector<double>& values) {
  return values.size() == 1 ? 0 : variance_of(values) * (values.size() - 1) / values.size();
}

// The correlations are factored, so that the test for singularity does not depend on the crops' sizes.
double log_determinant_of(const std::vector<std::vector<double>>& series) {
  if (series.empty() || series[0].size() <= series.size()) return absent;
  const Eigen::Index size = std::ssize(series);
  Eigen::MatrixXd correlation(size, size);
  double sum = 0;
  for (Eigen::Index i = 0; i < size; ++i) {
    sum += std::log(variance_of(series[i]));
    for (Eigen::Index j = 0; j <= i; ++j) correlation(i, j) = correlation(j, i) = pearson(series[i], series[j]);
  }
  if (correlation.hasNaN()) return absent;
  const Eigen::VectorXd pivots = correlation.ldlt().vectorD();
  for (const double pivot : pivots) sum += pivot > 1e-12 ? std::log(pivot) : absent;
  return sum;
}

}  // namespace

Measures measures_of(const Matrix& claims) {
  std::vector<std::vector<double>> active;
  std::vector<double> variances;
  std::vector<double> totals(claims.rows());
  for (std::size_t crop = 0; crop < claims.columns(); ++crop) {
    std::vector<double> series(claims.rows());
    for (std::size_t period = 0; period < claims.rows(); ++period) {
      series[period] = claims(period, crop);
      totals[period] += series[period];
    }
    variances.push_back(variance_of(series));
    if (std::ranges::any_of(series, [](double amount) { return amount != 0; })) active.push_back(std::move(series));
  }
  Measures measures{.crops = active.size(), .log_determinant = log_determinant_of(active)};
  if (const double mean = mean_of(totals); mean > 0) measures.cv = deviation_of(totals) / mean;
  if (claims.rows() > 1) measures.variance_of_variances = population_variance(variances);
  return measures;
}

Concentration concentration_of(const Profile& profile) {
  if (profile.lorenz.empty()) return {};
  std::vector<double> shares = profile.lorenz;
  for (std::size_t i = shares.size(); --i > 0;) shares[i] -= shares[i - 1];
  return {population_variance(shares), (2 * sum_of(profile.lorenz) - 1) / shares.size() - 1};
}

std::vector<Matrix> resampled_support(const std::vector<Matrix>& claims, std::size_t resamples, std::uint64_t seed,
                                      ThreadPool& pool) {
  const std::size_t periods = claims[0].rows();
  const std::size_t cells = claims.size() * claims.size();
  std::vector support(all_orders.size(),
                      Matrix(claims.size(), claims.size(), periods > 1 && resamples > 0 ? 0 : absent));
  std::mutex adding;
  pool.for_each(periods > 1 ? resamples : 0, [&](std::size_t resample) {
    Random random(stream_for(seed, StreamOwner::rank, resamples_purpose), resample);
    std::vector<std::uint32_t> repeats(periods);
    for (std::size_t draw = 0; draw < periods; ++draw) ++repeats[random.below(periods)];
    std::vector<Profile> profiles;
    profiles.reserve(claims.size());
    for (const Matrix& each : claims) profiles.push_back(profile_of(each, repeats));
    for (std::size_t order = 0; order < all_orders.size(); ++order) {
      const Matrix relation = relation_of(profiles, all_orders[order]);
      const std::lock_guard lock(adding);
      for (std::size_t cell = 0; cell < cells; ++cell) support[order].data()[cell] += relation.values()[cell];
    }
  });
  for (Matrix& counts : support)
    for (std::size_t cell = 0; cell < cells; ++cell) counts.data()[cell] /= resamples;
  return support;
}

}  // namespace granary::rank

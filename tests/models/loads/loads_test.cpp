#include "host/models/loads/loads.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace granary::loads {
namespace {

double sum_of(const std::vector<double>& values) { return std::accumulate(values.begin(), values.end(), 0.0); }

void expect_loads(const Loads& loads, const std::vector<double>& build_up, const std::vector<double>& renewal) {
  for (std::size_t k = 0; k < build_up.size(); ++k) {
    EXPECT_NEAR(loads.build_up[k], build_up[k], 0.005);
    EXPECT_NEAR(loads.renewal[k], renewal[k], 0.005);
  }
}

// Mango (1998), to the cent that it prints.
TEST(Loads, MatchMangosExample) {
  Matrix covariance(2, 2, 1'450'550);
  covariance(0, 0) = 19'619'900, covariance(1, 1) = 377'959;
  const double multiplier = 0.33 / std::sqrt(total_variance(covariance));
  Matrix borne(2, 2);
  borne(0, 1) = 2'328'401, borne(1, 0) = 572'699;
  expect_loads(marginal_surplus(covariance, 0.33), {1461.71, 117.43}, {1376.27, 117.43});
  expect_loads(marginal_variance(covariance, multiplier), {1353.02, 226.13}, {1553.08, 226.13});
  expect_loads(shapley(covariance, multiplier), {1353.02, 126.10}, {1453.05, 126.10});
  expect_loads(shared(covariance, borne, multiplier), {1353.02, 65.56}, {1513.59, 65.56});
}

TEST(Loads, RenewalSharesAddUpInAnyOrder) {
  const std::vector<double> means{3, 0, 0, 11};
  const double factors[4][2] = {{1, 2}, {-1, 0.5}, {0, 0}, {4, -1}};
  std::vector<std::size_t> order{0, 1, 2, 3};
  do {
    std::vector<double> mean(4);
    Matrix covariance(4, 4);
    for (std::size_t i = 0; i < 4; ++i) {
      mean[i] = means[order[i]];
      for (std::size_t j = 0; j < 4; ++j)
        for (const int f : {0, 1}) covariance(i, j) += factors[order[i]][f] * factors[order[j]][f];
    }
    const Loads loads = covariance_share(mean, covariance, 2);
    EXPECT_NEAR(sum_of(loads.renewal), 2 * (4 * 4 + 1.5 * 1.5), 1e-12);
    EXPECT_NEAR(loads.renewal[std::ranges::find(order, 0U) - order.begin()], 2 * (5 + 2 * 2 * 3.0 / 14), 1e-12);
    EXPECT_NEAR(sum_of(marginal_surplus(covariance, 1).build_up), std::hypot(4, 1.5), 1e-12);
  } while (std::ranges::next_permutation(order).found);
}

}  // namespace
}  // namespace granary::loads

#include <algorithm>
#include <cmath>
#include <numbers>

#include "granary/error.hpp"
#include "host/base/core/numbers.hpp"
#include "host/base/core/random.hpp"
#include "host/base/stats/describe.hpp"
#include "host/base/stats/ranks.hpp"
#include "host/base/stats/solve.hpp"
#include "host/base/stats/special.hpp"
#include "tests/support/support.hpp"

namespace granary {
namespace {

using Sample = std::vector<double>;

TEST(Special, MatchesClosedFormsAndTables) {
  EXPECT_NEAR(normal_quantile(0.975), 1.959963984540054, 1e-14);
  EXPECT_NEAR(student_cdf(1, 1), 0.75, 1e-15);
  EXPECT_NEAR(student_quantile(0.975, 10), 2.228138852, 1e-9);
  EXPECT_NEAR(student_log_density(2, 1), -std::log(5 * std::numbers::pi), 1e-14);
  for (const double df : {1e9, infinity}) EXPECT_NEAR(student_quantile(0.01, df), normal_quantile(0.01), 1e-8);
  EXPECT_NEAR(chi_squared_upper_quantile(1e-12, 2), -2 * std::log(1e-12), 1e-12);
  EXPECT_NEAR(bessel_k(0.5, 2), std::sqrt(std::numbers::pi / 4) * std::exp(-2), 1e-15);
}

TEST(Ranks, TiesShareTheirRanks) {
  EXPECT_EQ(average_ranks(Sample{5, 1, 5, 0}), (Sample{3.5, 2, 3.5, 1}));
  EXPECT_NEAR(spearman(Sample{1, 2, 3, 4, 5}, Sample{5, 6, 7, 8, 7}), 8 / std::sqrt(95), 1e-15);
  EXPECT_TRUE(std::isnan(spearman(Sample{1, 2, 3}, Sample{0.1, 0.1, 0.1})));
}

TEST(Ranks, KendallEqualsTheCountOverAllPairs) {
  Random random(stream_for(1, StreamOwner::fit, 99), 0);
  Sample x(101);
  Sample y(101);
  for (std::size_t i = 0; i < x.size(); ++i) {
    x[i] = random.below(9);
    y[i] = x[i] + random.below(7);
  }
  double agreeing = 0;
  double untied_x = 0;
  double untied_y = 0;
  for (std::size_t i = 0; i < x.size(); ++i)
    for (std::size_t j = 0; j < i; ++j) {
      agreeing += std::clamp((x[i] - x[j]) * (y[i] - y[j]), -1.0, 1.0);
      untied_x += x[i] != x[j];
      untied_y += y[i] != y[j];
    }
  EXPECT_NEAR(kendall(x, y), agreeing / std::sqrt(untied_x * untied_y), 1e-15);
}

TEST(Describe, KeepsItsDigitsFarFromZero) {
  EXPECT_EQ(variance_of(Sample{1e9 - 1, 1e9, 1e9 + 1}), 1);
  EXPECT_EQ(quantile_of_sorted(Sample{1, 2, 4}, 0.75), 3);
  EXPECT_NEAR(least_squares_line(Sample{2000, 2001, 2002}, Sample{1, 3, 2}).at(2003), 3, 1e-12);
}

TEST(Solve, FindsRootsMinimaAndCurvature) {
  EXPECT_NEAR(find_root([](double x) { return std::log(x) - 1; }, 0, 9), std::numbers::e, 1e-14);
  EXPECT_THROW(find_root([](double x) { return x; }, 1, 2), RunError);
  const Objective valley = [](std::span<const double> x) {
    return square(1 - x[0]) + 100 * square(x[1] - x[0] * x[0]);
  };
  EXPECT_NEAR(minimize(valley, {{-1.2, 1}}).at[0], 1, 1e-6);
  EXPECT_NEAR(minimize_smooth(valley, {.start = {-1.2, 1}, .high = {0.5, 2}}).at[1], 0.25, 1e-6);
  const Sample inverse = invert_positive_definite(hessian(valley, Sample{1, 1}, Sample{1e-5, 1e-5}));
  EXPECT_NEAR(inverse[1], 1, 1e-3);
  EXPECT_TRUE(std::isnan(invert_positive_definite(Sample{1, 2, 2, 1})[0]));
  EXPECT_NEAR(integrate([](double x) { return 1 / std::sqrt(x); }, 0, 4), 4, 1e-10);
}

}  // namespace
}  // namespace granary

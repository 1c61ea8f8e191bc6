#include "host/pool/segregate/search.hpp"

#include <cmath>

#include "host/base/core/random.hpp"
#include "host/pool/segregate/relaxation.hpp"
#include "host/pool/segregate/shares.hpp"
#include "tests/support/support.hpp"

namespace granary::segregate {
namespace {

/// Skewed weights, a common factor, and for odd seeds an offset, as pins and the net objective give.
Problem random_problem(u64 seed, std::size_t units) {
  Random random(stream_for(seed, StreamOwner::segregate, 99), 0);
  Problem problem{std::vector<double>(2 + random.below(14))};
  std::vector<double> common(problem.years());
  for (double& value : common) value = random.uniform() - 0.5;
  for (double& value : problem.offset) value = seed % 2 * (random.uniform() - 0.5) / 3;
  for (std::size_t unit = 0; unit < units; ++unit)
    problem.weights.push_back(seed % 7 == 0 ? 1 : std::pow(random.uniform(), 3));
  const double total = problem.share(Choice(units, 1));
  for (double& weight : problem.weights) {
    weight /= total;
    const double loading = random.uniform();
    for (const double value : common) problem.columns.push_back(weight * (loading * value + random.uniform() - 0.5));
  }
  problem.low = 0.1 + 0.8 * random.uniform();
  problem.high = problem.low + (seed % 3 == 0 ? 0.001 : 0.02);
  return problem;
}

/// Visits every split in Gray-code order.
double least_by_enumeration(const Problem& problem) {
  Choice choice(problem.units());
  std::vector<double> residual = problem.offset;
  double share = 0;
  double least = infinity;
  for (u32 step = 1; step < 1U << problem.units(); ++step) {
    const int unit = __builtin_ctz(step);
    const double sign = (choice[unit] ^= 1) == 1 ? 1 : -1;
    add_multiple(residual, sign, problem.column(unit));
    share += sign * problem.weights[unit];
    if (share >= problem.low && share <= problem.high) least = std::min(least, problem.variance(choice));
  }
  return least;
}

TEST(Search, EqualsExhaustiveSearch) {
  Notes notes;
  Machine machine({.device = "cpu", .threads = 1}, notes);
  int solved = 0;
  for (u64 seed = 0; seed < 200; ++seed) {
    const Problem problem = random_problem(seed, seed < 8 ? 20 : 1 + seed % 16);
    const double least = least_by_enumeration(problem);
    const ReachableShares shares(problem);
    ASSERT_EQ(shares.meets_band(), least < infinity) << seed;
    if (least == infinity) continue;
    EXPECT_TRUE(problem.allows(shares.nearest(Choice(problem.units(), 1)))) << seed;
    // So weak a population leaves the work to the branching, whose proof is what is on trial.
    const Solution solution =
        search(problem, {.population = 2, .generations = 0, .seed = seed, .polish = false}, machine);
    EXPECT_TRUE(problem.allows(solution.choice)) << seed;
    EXPECT_NEAR(problem.variance(solution.choice), least, 1e-9 * least) << seed;
    EXPECT_LE(solution.relaxed_bound, least) << seed;
    EXPECT_LE(solution.lower_bound, least) << seed;
    EXPECT_GE(solution.lower_bound, least * (1 - 1e-8)) << seed;
    ++solved;
  }
  EXPECT_GT(solved, 80);
}

TEST(Search, TheGeneticAlgorithmAloneSolvesSmallProblems) {
  Notes notes;
  Machine machine({.device = "cpu", .threads = 1}, notes);
  for (const u64 seed : {1, 2, 4, 5, 8, 10, 11, 13}) {
    const Problem problem = random_problem(seed, 14);
    const Solution solution = search(problem, {.branching = false}, machine);
    EXPECT_NEAR(solution.progress.back() / least_by_enumeration(problem), 1, 1e-4) << seed;
  }
}

TEST(Search, TheRelaxationClosesItsDualityGap) {
  for (const u64 seed : {1, 3, 5}) {
    const Problem problem = random_problem(seed, 300);
    const Relaxation relaxed = relax(problem);
    std::vector<double> residual = problem.offset;
    for (std::size_t unit = 0; unit < 300; ++unit) add_multiple(residual, relaxed.retained[unit], problem.column(unit));
    EXPECT_LT(problem.miss(dot(relaxed.retained, problem.weights)), 1e-12);
    EXPECT_NEAR(dot(residual, residual), relaxed.bound, 1e-7 * relaxed.bound + 1e-18);
  }
}

TEST(Search, EveryDeviceAndThreadCountGivesTheSameSplit) {
  const Problem problem = random_problem(5, 70);
  const SearchOptions options{.population = 150, .generations = 4, .seed = 9, .branching = false};
  Notes notes;
  Machine plain({.device = "cpu:portable", .threads = 1}, notes);
  const Solution expected = search(problem, options, plain);
  for (const std::string& device : test::devices()) {
    Machine machine({.device = device, .threads = 3}, notes);
    const Solution solution = search(problem, options, machine);
    EXPECT_EQ(solution.choice, expected.choice) << device;
    EXPECT_EQ(solution.progress, expected.progress) << device;
  }
}

}  // namespace
}  // namespace granary::segregate

#include "host/pool/segregate/search.hpp"

#include "host/pool/segregate/branch.hpp"
#include "host/pool/segregate/genetic.hpp"
#include "host/pool/segregate/polish.hpp"
#include "host/pool/segregate/shares.hpp"

namespace granary::segregate {

namespace {

/// A bound is lowered by this part of itself, to cover the rounding in its own sums.
constexpr double bound_rounding = 1e-10;

}  // namespace

Solution search(const Problem& problem, const SearchOptions& options, Machine& machine) {
  if (problem.units() == 0) {
    const double variance = problem.variance({});
    return {.variance = variance, .lower_bound = variance, .relaxed_bound = variance};
  }
  const Relaxation relaxed = relax(problem);
  Evolution evolution = evolve(problem, relaxed, options, machine);
  Solution solution{.variance = infinity, .progress = std::move(evolution.progress)};
  for (Choice& choice : evolution.fittest) {
    if (options.polish) choice = polished(problem, choice, relaxed.price);
    if (!problem.allows(choice)) {  // Few splits meet the band, or the device's rounding hid a miss.
      choice = ReachableShares(problem).nearest(choice);
      if (options.polish) choice = polished(problem, choice, relaxed.price);
    }
    if (const double variance = problem.variance(choice); variance < solution.variance) {
      solution.variance = variance;
      solution.choice = choice;
    }
  }

  solution.lower_bound = solution.relaxed_bound = std::min(relaxed.bound, solution.variance) * (1 - bound_rounding);
  if (!options.branching) return solution;
  Proof proof = prove(problem, solution.choice, options.effort);
  solution.choice = std::move(proof.choice);
  solution.variance = problem.variance(solution.choice);
  solution.lower_bound = std::max(solution.lower_bound, proof.bound * (1 - bound_rounding));
  solution.branches = proof.branches;
  return solution;
}

}  // namespace granary::segregate

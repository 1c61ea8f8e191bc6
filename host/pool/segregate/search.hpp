#pragma once

#include "host/engine/device/machine.hpp"
#include "host/pool/segregate/problem.hpp"

namespace granary::segregate {

struct SearchOptions {
  int population = 256;
  int generations = 200;  ///< At most: the search ends sooner once it stalls.
  std::uint64_t seed = 1;
  double effort = 1;  ///< For branching, as prove() takes it.
  /// The parts of the search, which can be left out to see what each is worth.
  bool repair = true;
  bool seeding = true;
  bool polish = true;
  bool branching = true;
};

struct Solution {
  Choice choice;
  double variance = 0;
  double lower_bound = 0;
  double relaxed_bound = 0;  ///< Before branching.
  /// The best variance in the population, by generation. Absent while none is in the band.
  std::vector<double> progress;
  std::uint64_t branches = 0;
};

/// The best split that the genetic algorithm, local search and branching find, and a bound. Some split must meet the
/// band (see ReachableShares). The result is the same on every device.
Solution search(const Problem& problem, const SearchOptions& options, Machine& machine);

}  // namespace granary::segregate

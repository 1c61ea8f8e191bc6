#pragma once

#include "host/pool/segregate/relaxation.hpp"
#include "host/pool/segregate/search.hpp"

namespace granary::segregate {

struct Evolution {
  std::vector<Choice> fittest;   ///< A few distinct members of the last generation, best first.
  std::vector<double> progress;  ///< As in Solution.
};

/// Runs the genetic algorithm. The population stays on the device; only its fitness is read between generations.
Evolution evolve(const Problem& problem, const Relaxation& relaxed, const SearchOptions& options, Machine& machine);

}  // namespace granary::segregate

#pragma once

#include "host/pool/runs/rank_group.hpp"
#include "host/pool/stress/design.hpp"

namespace granary::stress {

/// Where and how often the result so far is saved, with the unfinished cells absent. A later call resumes from it.
struct Saving {
  std::filesystem::path checkpoint;  ///< Empty for none.
  double seconds_between = 10;
  bool at_end = true;
};

/// Runs the base case and every cell on the same random numbers, into the result that docs/results.md describes.
Result run_stress(const Design& design, batch::RankGroup& ranks, const Saving& saving, Notes& notes);

}  // namespace granary::stress

#pragma once

#include "host/pool/runs/rank_group.hpp"
#include "host/pool/stress/design.hpp"

namespace granary::stress {

/// Runs the base case and every cell on the same random numbers, into the result that docs/results.md describes.
/// With a checkpoint, that result is written there after each cell, with the rest absent, and a later call resumes from
/// it.
Result run_stress(const Design& design, batch::RankGroup& ranks, const std::filesystem::path& checkpoint, Notes& notes);

}  // namespace granary::stress

#pragma once

#include "host/pool/simulation/priced_outcome.hpp"

namespace granary::pool {

/// Everything that docs/results.md lists for a run. The machine finds the error due to prices, and draws sample paths.
Result describe_run(const Run& run, Machine& machine, Notes& notes, const Progress& progress = {});

/// The groups `cases`, `layers` and `treaties`: what was simulated, and at what prices.
void describe_terms(const Prepared& prepared, Result& into);

/// The group `recovery_test`, with the test's settings, if the study takes it.
void describe_recovery_test(const Study& study, Result& result);

/// What the members' table needs of each model.
struct Standing {
  Measured survival;
  Measured capital;
};

/// The group `members`, if any model allocates. `standings` has every model, case after case.
void describe_members(const Prepared& prepared, std::span<const Standing> standings, Result& into);

/// Warns of levels whose tails hold too few of the paths.
void note_thin_tails(const Simulation& simulation, u64 paths, bool with_tail_level, Notes& notes);

}  // namespace granary::pool

#pragma once

#include "host/pool/first_year/check.hpp"
#include "host/pool/history/as_if.hpp"
#include "host/pool/history/derive.hpp"

/// What a reinsurer asks to see of a pool's first year.
namespace granary::pool {

/// Adds the groups `return_periods` and `regions_in_pool`. `as_ifs` is empty, or has the as-if history of each case; it
/// adds the burn, and the result is then each case's check.
std::vector<Check> describe_submission(const Prepared& prepared, const std::vector<history::AsIf>& as_ifs,
                                       Machine& machine, const Progress& progress, Result& into);

/// The same for a run. One that has the group `history` also gains `checks`, with a warning for each rejected case.
void add_submission_to_run(const Prepared& prepared, Machine& machine, Notes& notes, const Progress& progress,
                           Result& run);

/// Warns where a history rejects the first case of a study that was derived from it.
void warn_if_rejected(const Study& study, const history::Derivation& derivation, Machine& machine, Notes& notes);

}  // namespace granary::pool

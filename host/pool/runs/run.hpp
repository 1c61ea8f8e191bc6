#pragma once

#include "host/pool/simulation/results.hpp"

namespace granary::pool {

/// Prepares and simulates a study in this process, and gives the result that docs/results.md describes. The study is
/// validated first, so it may have been built in code.
Result run_study(const Study& study, Machine& machine, Notes& notes, const Progress& progress = {});

}  // namespace granary::pool

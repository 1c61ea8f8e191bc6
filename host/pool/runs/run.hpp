#pragma once

#include "host/pool/simulation/results.hpp"

namespace granary::batch {

/// Prepares and simulates a valid study in this process, and gives the result that docs/results.md describes.
Result run_in_process(Study study, Machine& machine, Notes& notes, const Progress& progress = {});

}  // namespace granary::batch

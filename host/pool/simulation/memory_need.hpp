#pragma once

#include "granary/study.hpp"

namespace granary::pool {

/// Throws InputError, with an estimate of the need, if the study cannot be run in the memory that is available. It
/// takes a moment, and comes before anything is tabulated or priced. The study must be valid.
void require_memory_for(const Study& study);

}  // namespace granary::pool

#pragma once

#include "granary/pool.hpp"

namespace granary::history {

/// An invented loss history as CSV, with "synthetic" in the name of every crop and "SYN" in that of every region. Like
/// a real one it has a few heavy crops, crops that start late or stop, years without loss, and weather that regions
/// share.
std::string synthetic_history(const SynthesizeOptions& options);

}  // namespace granary::history

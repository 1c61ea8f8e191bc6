#pragma once

#include "granary/caller.hpp"

namespace granary::cli {

/// From now on SIGUSR1 asks for a checkpoint, and SIGTERM and SIGINT for a checkpoint and an end.
void catch_signals();

/// The most urgent thing that signals have asked since the last call.
Interrupt take_interrupt();

}  // namespace granary::cli

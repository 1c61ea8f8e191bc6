#pragma once

#include <chrono>

#include "host/base/results/result.hpp"
#include "host/cli/command.hpp"
#include "host/cli/progress_bar.hpp"
#include "host/engine/device/machine.hpp"

namespace granary::cli {

/// Adds --device and --threads.
void add_compute_options(Command command, Compute& compute);

/// Records the device, its hardware and the number of threads in a result.
void describe_machine(Machine& machine, Result& result);

}  // namespace granary::cli

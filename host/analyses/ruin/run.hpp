#pragma once

#include "host/analyses/ruin/request.hpp"
#include "host/analyses/ruin/runner.hpp"
#include "host/base/results/result.hpp"

namespace granary::ruin {

/// Fits, solves and simulates. docs/ruin.md gives the layout of the result.
Result run_request(const Request& request, Machine& machine, Notes& notes, const Progress& progress = {});

}  // namespace granary::ruin

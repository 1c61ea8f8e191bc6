#pragma once

#include "host/io/result.hpp"
#include "host/ruin/job.hpp"
#include "host/ruin/runner.hpp"

namespace granary::ruin {

/// Fits, solves and simulates. docs/ruin.md gives the layout of the result.
Result run_job(const Job& job, Machine& machine, Notes& notes, const Reporter& report = {});

}  // namespace granary::ruin

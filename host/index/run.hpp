#pragma once

#include "host/index/job.hpp"
#include "host/io/result.hpp"

namespace granary::index {

/// Fits, prices and simulates all records together, and each region. docs/index-insurance.md gives the result's layout.
Result run_job(const Job& job, Machine& machine, Notes& notes);

}  // namespace granary::index

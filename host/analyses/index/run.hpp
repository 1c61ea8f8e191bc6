#pragma once

#include "host/analyses/index/request.hpp"
#include "host/base/results/result.hpp"

namespace granary::index {

/// Fits, prices and simulates all records together, and each region. docs/index-insurance.md gives the result's layout.
Result run_request(const Request& request, Machine& machine, Notes& notes, const Progress& progress = {});

}  // namespace granary::index

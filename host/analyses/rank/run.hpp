#pragma once

#include "host/analyses/rank/inputs.hpp"
#include "host/base/core/thread_pool.hpp"
#include "host/base/results/result.hpp"

namespace granary::rank {

/// Reads the claims, gives each its class, and orders the classes.
Result run_request(const Request& request, ThreadPool& pool, Notes& notes, const Progress& progress = {});

/// Adds the classes' measures, their orders and where the two disagree.
void describe_orders(const Request& request, const Claims& claims, ThreadPool& pool, Result& result, Notes& notes);

}  // namespace granary::rank

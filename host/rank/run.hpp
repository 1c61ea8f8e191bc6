#pragma once

#include "host/core/thread_pool.hpp"
#include "host/io/result.hpp"
#include "host/rank/inputs.hpp"

namespace granary::rank {

/// Reads the claims, gives each its class, and orders the classes.
Result run_job(const Job& job, ThreadPool& pool, Notes& notes);

/// Adds the classes' measures, their orders and where the two disagree.
void describe_orders(const Job& job, const Claims& claims, ThreadPool& pool, Result& result, Notes& notes);

}  // namespace granary::rank

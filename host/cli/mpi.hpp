#pragma once

#include <functional>

#include "host/batch/cluster.hpp"

namespace granary::cli {

/// Calls `body` with the processes of the job: those of MPI if a launcher started this one, else this one alone.
/// Under MPI, an error on any rank prints its message and ends all ranks.
void with_cluster(const std::function<void(batch::Cluster&)>& body);

/// The devices of one process of the job. What `auto` chose is printed, but not kept with the result's notes.
std::unique_ptr<Machine> open_machine(Compute compute, const batch::Cluster& cluster);

}  // namespace granary::cli

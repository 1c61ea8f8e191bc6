#pragma once

#include <functional>

#include "granary/cluster.hpp"

namespace granary::cli {

/// Whether Open MPI's, MPICH's or Slurm's launcher started several ranks.
bool launched_with_others();

/// Starts MPI and calls `body` on every rank. An error on any rank prints its message and ends them all.
void with_mpi(const std::function<void(Cluster&)>& body);

}  // namespace granary::cli

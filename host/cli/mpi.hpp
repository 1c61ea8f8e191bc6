#pragma once

#include <functional>
#include <optional>
#include <string>

#include "granary/cluster.hpp"

namespace granary::cli {

/// The name and version of the MPI that this program is linked to, if any.
std::optional<std::string> mpi_library();

/// Starts MPI and calls `body` on every rank. An error on any rank prints its message and ends them all. Returns false,
/// without calling it, if MPI does not find that number of ranks, as under the launcher of another MPI.
bool with_mpi(int ranks, const std::function<void(Cluster&)>& body);

}  // namespace granary::cli

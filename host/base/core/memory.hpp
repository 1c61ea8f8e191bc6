#pragma once

#include <string>

namespace granary {

/// The bytes that this process can still take: what the machine, its cgroup and its own limits leave.
double available_memory();

/// Throws InputError, "`what` needs about 5.2 GB of memory, and 3.8 GB is available; `remedy`", unless it fits.
void require_memory(double bytes, const std::string& what, const std::string& remedy = "use a machine with more");

/// Asks the system to back a large block, not yet written to, with large pages. Page faults otherwise take longer than
/// the work of a short run.
void prefer_large_pages(void* block, std::size_t bytes);

}  // namespace granary

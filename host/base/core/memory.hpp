#pragma once

#include <string>

namespace granary {

/// The bytes that this process can still take: what the machine, its cgroup and its own limits leave.
double available_memory();

/// Throws InputError, "`what` needs about 5.2 GB of memory, and 3.8 GB is available; `remedy`", unless it fits.
void require_memory(double bytes, const std::string& what, const std::string& remedy = "use a machine with more");

}  // namespace granary

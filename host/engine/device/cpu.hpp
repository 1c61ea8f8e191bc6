#pragma once

#include <memory>
#include <vector>

#include "host/base/core/thread_pool.hpp"
#include "host/engine/device/device.hpp"

namespace granary {

/// The instruction sets that this build has code for.
std::vector<Target> built_cpu_targets();

/// The instruction sets that this CPU and this build have, the fastest last.
std::vector<Target> cpu_targets();

/// "cpu:portable", "cpu:avx2", "cpu:avx512" or "cpu:neon".
std::string cpu_target_name(Target target);

std::unique_ptr<Device> open_cpu(Target target, ThreadPool& pool);

}  // namespace granary

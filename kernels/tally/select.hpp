#pragma once

#include "kernels/core/launch.hpp"

/// Selection among values in a GPU's memory, by Thrust. Each function waits for its answer, leaves it in the host's
/// memory, and returns a cudaError_t. There must be at least one value, and no NaN.
namespace granary::gpu {

int least(const float* values, u32 count, float* found, const Queue& queue);

/// The `keep` smallest values in order, and their positions. Of equal values the earlier comes first.
int smallest(const float* values, u32 count, u32 keep, float* found, u32* positions, const Queue& queue);

}  // namespace granary::gpu

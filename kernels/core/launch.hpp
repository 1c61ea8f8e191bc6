#pragma once

#include "kernels/core/shared.hpp"

/// What each target offers the host, for every kernel that a *.kernel.cpp names in GRANARY_KERNEL.
namespace granary {

/// The CPU targets do items [begin, end), both multiples of item_multiple. `scratch` is aligned to 64 bytes, and has
/// room for item_multiple items.
namespace portable {
template <class Kernel>
void launch(const Kernel& kernel, u32 begin, u32 end, void* scratch);
}
namespace avx2 {
template <class Kernel>
void launch(const Kernel& kernel, u32 begin, u32 end, void* scratch);
}
namespace avx512 {
template <class Kernel>
void launch(const Kernel& kernel, u32 begin, u32 end, void* scratch);
}
namespace neon {
template <class Kernel>
void launch(const Kernel& kernel, u32 begin, u32 end, void* scratch);
}

namespace gpu {

inline constexpr u32 block_threads = 128;
/// The most items that a thread holds at once.
inline constexpr u32 most_unroll = 2;

struct Queue {
  void* stream;  ///< A cudaStream_t.
  u32 multiprocessors;
  void* scratch;  ///< Room for at least one block. A launch uses no more blocks than fit.
  std::size_t scratch_bytes;
};

/// Queues items [0, items), and returns a cudaError_t.
template <class Kernel>
int launch(const Kernel& kernel, u32 items, const Queue& queue);

}  // namespace gpu
}  // namespace granary

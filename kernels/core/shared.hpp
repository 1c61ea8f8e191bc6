#pragma once

#include <cstddef>
#include <cstdint>

/// What both the host and the kernels may include: nothing here depends on the target.

#ifdef __CUDACC__
#define GRANARY_SHARED_FN __host__ __device__ __forceinline__
#else
// Always inlined, so that the linker is never offered an AVX copy of a function that other targets call.
#define GRANARY_SHARED_FN inline __attribute__((always_inline))
#endif

namespace granary {

using u32 = std::uint32_t;
using i32 = std::int32_t;
using u64 = std::uint64_t;
using i64 = std::int64_t;

/// A launch covers a whole multiple of this many items, so that no lane needs a mask. Size buffers with padded().
inline constexpr u32 item_multiple = 64;

GRANARY_SHARED_FN constexpr u64 ceil_div(u64 count, u64 unit) { return (count + unit - 1) / unit; }
GRANARY_SHARED_FN constexpr u64 padded(u64 items) { return ceil_div(items, item_multiple) * item_multiple; }

/// The working memory of one item, in 32-bit words. On a GPU, `fast` is shared memory where it fits.
struct ScratchSize {
  u32 fast = 0;
  u32 bulk = 0;
};

/// A kernel that needs working memory says so with a member `ScratchSize scratch() const`.
template <class Kernel>
GRANARY_SHARED_FN ScratchSize scratch_of(const Kernel& kernel) {
  if constexpr (requires { kernel.scratch(); })
    return kernel.scratch();
  else
    return {};
}

/// Each analysis has its own range of Philox streams, which it numbers from 0 to 2^24 - 1. The values are part of every
/// stored digest.
enum class StreamOwner : u32 {
  pool = 0,
  segregate = 1,
  ruin = 2,
  index = 3,
  weather = 4,
  rank = 5,
  fit = 6,
  history = 7
};

/// Names the random words of one purpose.
struct Stream {
  u64 seed = 0;
  u32 purpose = 0;
};

GRANARY_SHARED_FN constexpr Stream stream_for(u64 seed, StreamOwner owner, u32 number) {
  return {seed, static_cast<u32>(owner) << 24 | number};
}

}  // namespace granary

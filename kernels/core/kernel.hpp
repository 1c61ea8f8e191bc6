#pragma once

/// A kernel is a struct of numbers and device pointers, declared in a header that the host includes too, and a
/// *.kernel.cpp that is compiled once per target:
///
///   namespace granary::GRANARY_TARGET {
///   GRANARY_FN void run(const Example& kernel, Work work) { store(kernel.out + work.first, ...); }
///   GRANARY_KERNEL(Example);
///   }
///
/// The host calls Device::launch(Example{...}, items). Items must not depend on one another.

#include "kernels/core/lanes.hpp"
#include "kernels/core/launch.hpp"

namespace granary::GRANARY_TARGET {

#ifdef __CUDACC__
inline constexpr u32 scratch_sharers = block_threads;
GRANARY_FN u32 scratch_position() { return threadIdx.x; }
#else
inline constexpr u32 scratch_sharers = 1;
GRANARY_FN u32 scratch_position() { return 0; }
#endif

/// An array that belongs to one call of run(). On a GPU, the threads' elements are interleaved.
template <class T>
struct ScratchArray {
  T* first;
  GRANARY_FN T& operator[](u32 index) const { return first[index * scratch_sharers]; }
  /// For an index that is known only at run time, into `bulk`. A GPU forms the address in one instruction.
  [[nodiscard]] GRANARY_FN T& at(u32 index) const {
#ifdef __CUDACC__
    u64 address = __cvta_generic_to_global(first);
    asm("mad.wide.u32 %0, %1, %2, %0;" : "+l"(address) : "r"(index), "n"(u32{sizeof(T) * scratch_sharers}));
    return *static_cast<T*>(__cvta_global_to_generic(address));
#else
    return first[index];
#endif
  }
  GRANARY_FN ScratchArray operator+(u32 index) const { return {&(*this)[index]}; }
};

class Scratch {
 public:
  GRANARY_FN explicit Scratch(void* memory) : next_(static_cast<char*>(memory)) {}

  /// Uninitialised. A Real or a Word takes one of the words that ScratchSize counts, a Wide two. Take wider types
  /// first.
  template <class T>
  GRANARY_FN ScratchArray<T> take(u32 count) {
    const ScratchArray<T> slots{reinterpret_cast<T*>(next_) + scratch_position()};
    next_ += count * u32{sizeof(T) * scratch_sharers};
    return slots;
  }

 private:
  char* next_;
};

/// One call's share of a launch: the items from `first`, `lanes * unroll<Kernel>` of them.
struct Work {
  u32 first;
  Scratch fast;
  Scratch bulk;
};

/// Specialise it for a kernel that works on several registers of lanes at once.
template <class Kernel>
inline constexpr u32 unroll = 1;

#ifdef __CUDACC__

template <class Kernel, bool in_shared>
__global__ void __launch_bounds__(block_threads, 4) each_item(const Kernel kernel, u32 items, u32* global) {
  extern __shared__ uint4 shared[];
  constexpr u32 block_items = block_threads * unroll<Kernel>;
  const ScratchSize size = scratch_of(kernel);
  u32* const bulk = global + u64{blockIdx.x} * block_items * (size.bulk + (in_shared ? 0 : size.fast));
  void* const fast = in_shared ? static_cast<void*>(shared) : bulk + u64{block_items} * size.bulk;
  for (u32 first = blockIdx.x * block_items + threadIdx.x * unroll<Kernel>; first < items;
       first += gridDim.x * block_items)
    run(kernel, Work{first, Scratch(fast), Scratch(bulk)});
}

template <class Kernel>
int launch(const Kernel& kernel, u32 items, const Queue& queue) {
  static_assert(unroll<Kernel> <= most_unroll);
  constexpr u64 block_items = block_threads * unroll<Kernel>;
  const ScratchSize size = scratch_of(kernel);
  constexpr u64 most_shared_bytes = 32768;  // Two such blocks fit the 64 kB of the smallest multiprocessor, Turing's.
  const bool in_shared = 4 * block_items * size.fast <= most_shared_bytes;
  const u64 shared_bytes = in_shared ? 4 * block_items * size.fast : 0;
  const u64 global_bytes = 4 * block_items * (u64{size.bulk} + size.fast) - shared_bytes;
  auto* function = each_item<Kernel, true>;
  if constexpr (requires { kernel.scratch(); }) function = in_shared ? function : each_item<Kernel, false>;
  int resident = 0;
  const cudaError_t error =
      cudaOccupancyMaxActiveBlocksPerMultiprocessor(&resident, function, block_threads, shared_bytes);
  if (error != cudaSuccess) return error;
  u64 blocks = ceil_div(items, block_items);
  if (const u64 most = u64{queue.multiprocessors} * resident; blocks > most) blocks = most;
  if (blocks * global_bytes > queue.scratch_bytes) blocks = queue.scratch_bytes / global_bytes;
  function<<<static_cast<u32>(blocks), block_threads, shared_bytes, static_cast<cudaStream_t>(queue.stream)>>>(
      kernel, items, static_cast<u32*>(queue.scratch));
  return cudaGetLastError();
}

#define GRANARY_KERNEL(Kernel) template int launch<Kernel>(const Kernel&, u32, const Queue&)

#else

template <class Kernel>
void launch(const Kernel& kernel, u32 begin, u32 end, void* scratch) {
  constexpr u32 step = lanes * unroll<Kernel>;
  static_assert(item_multiple % step == 0);
  const Kernel local = kernel;  // The compiler then knows that no store changes it.
  u32* const bulk = static_cast<u32*>(scratch) + ceil_div(u64{step} * scratch_of(local).fast, 16) * 16;
  for (u32 first = begin; first < end; first += step) run(local, Work{first, Scratch(scratch), Scratch(bulk)});
}

#define GRANARY_KERNEL(Kernel) template void launch<Kernel>(const Kernel&, u32, u32, void*)

#endif

}  // namespace granary::GRANARY_TARGET

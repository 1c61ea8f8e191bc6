#pragma once

/// The lane types, in the namespace of the target being compiled: granary::portable (also what host code sees),
/// granary::avx2, granary::avx512, granary::neon or granary::gpu. One lane is one item, usually a path.
///
///   Real, Word, Mask   a float, an unsigned 32-bit integer and a condition per lane, with the usual operators
///   Wide               a double per lane, with + and *
///
/// Every operation gives the same bits on every target, for operands that are not NaN. The exception is the sign of
/// min and max between +0 and -0.

#include "kernels/core/shared.hpp"

#ifndef GRANARY_TARGET
#define GRANARY_TARGET portable
#endif

#ifdef __CUDACC__
#define GRANARY_FN __device__ __forceinline__
#define GRANARY_STAGE GRANARY_FN
#define GRANARY_UNROLL _Pragma("unroll")
#define GRANARY_ROLLED _Pragma("unroll 1")
#else
#define GRANARY_FN inline __attribute__((always_inline))
// A function that a CPU's compiler does better to give registers of its own.
#define GRANARY_STAGE inline __attribute__((noinline))
#define GRANARY_UNROLL _Pragma("GCC unroll 16")
#define GRANARY_ROLLED
#endif

#include "kernels/core/lanes_scalar.hpp"
#if GRANARY_LANES == 4
#include "kernels/core/lanes_neon.hpp"
#elif defined(GRANARY_LANES)
#include "kernels/core/lanes_x86.hpp"
#else
namespace granary::GRANARY_TARGET {
inline constexpr u32 lanes = 1;
using Real = float;
using Word = u32;
using Mask = bool;
using Wide = double;
GRANARY_FN Word lane_index() { return 0; }
}  // namespace granary::GRANARY_TARGET
#endif

namespace granary::GRANARY_TARGET {

/// The same value in every lane.
GRANARY_FN Real splat(float value) { return value - Real{}; }
GRANARY_FN Word splat(u32 value) { return value + Word{}; }

/// The lanes' values from, or to, consecutive elements. Buffers must be padded().
template <class T>
GRANARY_FN auto load(const T* from) {
  if constexpr (lanes == 1) {
    return *from;
  } else {
    decltype(splat(T{})) value;
    __builtin_memcpy(&value, from, sizeof value);
    return value;
  }
}

template <class T, class Lanes>
GRANARY_FN void store(T* to, Lanes value) {
  static_assert(sizeof(Lanes) == sizeof(T) * lanes);
  if constexpr (lanes == 1)
    *to = value;
  else
    __builtin_memcpy(to, &value, sizeof value);
}

/// table[index], lane by lane.
template <class T>
GRANARY_FN auto gather(const T* table, Word index) {
  decltype(splat(T{})) value{};
  GRANARY_UNROLL
  for (u32 i = 0; i < lanes; ++i) set_lane(value, i, table[lane(index, i)]);
  return value;
}

}  // namespace granary::GRANARY_TARGET

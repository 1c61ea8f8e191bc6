#pragma once

#include "kernels/core/shared.hpp"

/// The operations on one lane. Every target has them; include kernels/core/lanes.hpp, not this.
namespace granary::GRANARY_TARGET {

#ifdef __CUDACC__
GRANARY_FN u32 bits(float x) { return __float_as_uint(x); }
GRANARY_FN float from_bits(u32 x) { return __uint_as_float(x); }
GRANARY_FN float fma(float a, float b, float c) { return __fmaf_rn(a, b, c); }
GRANARY_FN float sqrt(float x) { return __fsqrt_rn(x); }
GRANARY_FN float abs(float x) { return fabsf(x); }
GRANARY_FN float min(float a, float b) { return fminf(a, b); }
GRANARY_FN float max(float a, float b) { return fmaxf(a, b); }
GRANARY_FN float copysign(float size, float sign) { return copysignf(size, sign); }
GRANARY_FN float saturated_fma(float a, float b, float c) {
  float result;
  asm("fma.rn.sat.f32 %0, %1, %2, %3;" : "=f"(result) : "f"(a), "f"(b), "f"(c));
  return result;
}
#else
GRANARY_FN u32 bits(float x) { return __builtin_bit_cast(u32, x); }
GRANARY_FN float from_bits(u32 x) { return __builtin_bit_cast(float, x); }
GRANARY_FN float fma(float a, float b, float c) {
#ifndef __FP_FAST_FMAF
  // With no such instruction, a double holds the product exactly. Rounding twice can then differ from rounding once
  // only where the sum falls halfway between two floats, or among the subnormal ones.
  const double sum = static_cast<double>(a) * b + c;
  const u64 pattern = __builtin_bit_cast(u64, sum) << 1;
  if (__builtin_expect((pattern & 0x3FFFFFFF) != 0x20000000 && pattern - 1 >= u64{1023 - 126} << 53, 1))
    return static_cast<float>(sum);
#endif
  return __builtin_fmaf(a, b, c);
}
GRANARY_FN float sqrt(float x) { return __builtin_sqrtf(x); }
GRANARY_FN float abs(float x) { return __builtin_fabsf(x); }
GRANARY_FN float min(float a, float b) { return a < b ? a : b; }
GRANARY_FN float max(float a, float b) { return a > b ? a : b; }
GRANARY_FN float copysign(float size, float sign) { return __builtin_copysignf(size, sign); }
/// a b + c, clamped to [0, 1].
GRANARY_FN float saturated_fma(float a, float b, float c) { return min(max(fma(a, b, c), 0.F), 1.F); }
#endif

/// copysign, for a size whose own sign bit is clear.
GRANARY_FN float sign_as(float size, float sign) { return copysign(size, sign); }

GRANARY_FN u32 min(u32 a, u32 b) { return a < b ? a : b; }
GRANARY_FN u32 max(u32 a, u32 b) { return a > b ? a : b; }

/// Conversions read and write a word as a signed integer. `truncate` needs |x| < 2^31.
GRANARY_FN float to_real(u32 word) { return static_cast<float>(static_cast<i32>(word)); }
GRANARY_FN u32 truncate(float x) { return static_cast<u32>(static_cast<i32>(x)); }
GRANARY_FN double widen(float x) { return x; }
GRANARY_FN float narrow(double x) { return static_cast<float>(x); }

/// The high half of a b. With a random word, an index below b.
GRANARY_FN u32 multiply_high(u32 a, u32 b) { return static_cast<u32>(u64{a} * b >> 32); }

GRANARY_FN float select(bool mask, float yes, float no) { return mask ? yes : no; }
GRANARY_FN u32 select(bool mask, u32 yes, u32 no) { return mask ? yes : no; }
GRANARY_FN bool any(bool mask) { return mask; }

GRANARY_FN float lane(float value, u32 /*index*/) { return value; }
GRANARY_FN u32 lane(u32 value, u32 /*index*/) { return value; }
GRANARY_FN void set_lane(float& value, u32 /*index*/, float to) { value = to; }
GRANARY_FN void set_lane(u32& value, u32 /*index*/, u32 to) { value = to; }

}  // namespace granary::GRANARY_TARGET

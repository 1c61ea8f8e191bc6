#pragma once

#include <immintrin.h>

#include <type_traits>

#include "kernels/core/shared.hpp"

/// The operations of lanes_scalar.hpp on AVX2 and AVX-512 registers. Include kernels/core/lanes.hpp, not this.
namespace granary::GRANARY_TARGET {

inline constexpr u32 lanes = GRANARY_LANES;
using Real = float __attribute__((vector_size(4 * lanes)));
using Word = u32 __attribute__((vector_size(4 * lanes)));
using Mask = i32 __attribute__((vector_size(4 * lanes)));
using Longs = u64 __attribute__((vector_size(4 * lanes)));
using Doubles = double __attribute__((vector_size(4 * lanes)));

struct Wide {
  Doubles low;
  Doubles high;
};
GRANARY_FN Wide operator+(Wide a, Wide b) { return {a.low + b.low, a.high + b.high}; }
GRANARY_FN Wide operator*(Wide a, Wide b) { return {a.low * b.low, a.high * b.high}; }
GRANARY_FN Wide operator*(Wide a, double b) { return {a.low * b, a.high * b}; }

template <class To, class From>
GRANARY_FN To recast(From value) {
  return __builtin_bit_cast(To, value);
}

// The AVX-512 forms are the masked ones with every lane on: GCC 12 warns falsely about the plain ones.
#if GRANARY_LANES == 16
using Register = __m512i;
GRANARY_FN Real fused(Real a, Real b, Real c) { return _mm512_fmadd_ps(a, b, c); }
GRANARY_FN Real sqrt(Real x) { return _mm512_maskz_sqrt_ps(0xFFFF, x); }
GRANARY_FN Real lesser(Real a, Real b) { return _mm512_maskz_min_ps(0xFFFF, a, b); }
GRANARY_FN Real greater(Real a, Real b) { return _mm512_maskz_max_ps(0xFFFF, a, b); }
GRANARY_FN Word lesser(Word a, Word b) {
  return recast<Word>(_mm512_maskz_min_epu32(0xFFFF, recast<Register>(a), recast<Register>(b)));
}
GRANARY_FN Word greater(Word a, Word b) {
  return recast<Word>(_mm512_maskz_max_epu32(0xFFFF, recast<Register>(a), recast<Register>(b)));
}
GRANARY_FN bool any(Mask mask) { return _mm512_movepi32_mask(recast<Register>(mask)) != 0; }
GRANARY_FN Word lane_index() { return Word{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15}; }
GRANARY_FN Longs multiply_low(Longs a, Longs b) {
  return recast<Longs>(_mm512_maskz_mul_epu32(0xFF, recast<Register>(a), recast<Register>(b)));
}
template <int picks>
GRANARY_FN Word pick_pairs(Longs a, Longs b) {
  return recast<Word>(_mm512_maskz_shuffle_ps(0xFFFF, recast<Real>(a), recast<Real>(b), picks));
}
GRANARY_FN Wide widen(Real x) {
  return {_mm512_maskz_cvtps_pd(0xFF, __builtin_shufflevector(x, x, 0, 1, 2, 3, 4, 5, 6, 7)),
          _mm512_maskz_cvtps_pd(0xFF, __builtin_shufflevector(x, x, 8, 9, 10, 11, 12, 13, 14, 15))};
}
GRANARY_FN Real narrow(Wide x) {
  return _mm512_insertf32x8(_mm512_castps256_ps512(_mm512_maskz_cvtpd_ps(0xFF, x.low)),
                            _mm512_maskz_cvtpd_ps(0xFF, x.high), 1);
}
#else
using Register = __m256i;
GRANARY_FN Real fused(Real a, Real b, Real c) { return _mm256_fmadd_ps(a, b, c); }
GRANARY_FN Real sqrt(Real x) { return _mm256_sqrt_ps(x); }
GRANARY_FN Real lesser(Real a, Real b) { return _mm256_min_ps(a, b); }
GRANARY_FN Real greater(Real a, Real b) { return _mm256_max_ps(a, b); }
GRANARY_FN Word lesser(Word a, Word b) {
  return recast<Word>(_mm256_min_epu32(recast<Register>(a), recast<Register>(b)));
}
GRANARY_FN Word greater(Word a, Word b) {
  return recast<Word>(_mm256_max_epu32(recast<Register>(a), recast<Register>(b)));
}
GRANARY_FN bool any(Mask mask) { return _mm256_movemask_ps(recast<__m256>(mask)) != 0; }
GRANARY_FN Word lane_index() { return Word{0, 1, 2, 3, 4, 5, 6, 7}; }
/// The full products of the low halves.
GRANARY_FN Longs multiply_low(Longs a, Longs b) {
  return recast<Longs>(_mm256_mul_epu32(recast<Register>(a), recast<Register>(b)));
}
/// Of every four words, two from a and then two from b.
template <int picks>
GRANARY_FN Word pick_pairs(Longs a, Longs b) {
  return recast<Word>(_mm256_shuffle_ps(recast<Real>(a), recast<Real>(b), picks));
}
GRANARY_FN Wide widen(Real x) {
  return {_mm256_cvtps_pd(_mm256_castps256_ps128(x)), _mm256_cvtps_pd(_mm256_extractf128_ps(x, 1))};
}
GRANARY_FN Real narrow(Wide x) { return _mm256_set_m128(_mm256_cvtpd_ps(x.high), _mm256_cvtpd_ps(x.low)); }
#endif

// Scalars may stand for any operand, as long as one operand is a vector.
template <class... T>
concept Reals = (std::is_same_v<T, Real> || ...) && ((std::is_same_v<T, Real> || std::is_same_v<T, float>) && ...);
template <class... T>
concept Words = (std::is_same_v<T, Word> || ...) && ((std::is_same_v<T, Word> || std::is_same_v<T, u32>) && ...);

GRANARY_FN Real spread(Real x) { return x; }
GRANARY_FN Real spread(float x) { return x - Real{}; }
GRANARY_FN Word spread(Word x) { return x; }
GRANARY_FN Word spread(u32 x) { return x + Word{}; }

GRANARY_FN Word bits(Real x) { return recast<Word>(x); }
GRANARY_FN Real from_bits(Word x) { return recast<Real>(x); }
GRANARY_FN Real abs(Real x) { return from_bits(bits(x) & 0x7FFFFFFFU); }
GRANARY_FN Real copysign(Real size, Real sign) { return from_bits(bits(abs(size)) | (bits(sign) & 0x80000000U)); }
GRANARY_FN Real sign_as(Real size, Real sign) { return from_bits(bits(size) | (bits(sign) & 0x80000000U)); }
GRANARY_FN Real to_real(Word word) { return __builtin_convertvector(recast<Mask>(word), Real); }
GRANARY_FN Word truncate(Real x) { return recast<Word>(__builtin_convertvector(x, Mask)); }

template <class A, class B, class C>
  requires Reals<A, B, C>
GRANARY_FN Real fma(A a, B b, C c) {
  return fused(spread(a), spread(b), spread(c));
}

template <class A, class B>
  requires Reals<A, B> || Words<A, B>
GRANARY_FN auto min(A a, B b) {
  return lesser(spread(a), spread(b));
}

template <class A, class B>
  requires Reals<A, B> || Words<A, B>
GRANARY_FN auto max(A a, B b) {
  return greater(spread(a), spread(b));
}

template <class A, class B, class C>
  requires Reals<A, B, C>
GRANARY_FN Real saturated_fma(A a, B b, C c) {
  return min(max(fma(a, b, c), 0.F), 1.F);
}

template <class A, class B>
  requires Reals<Real, A, B> || Words<Word, A, B>
GRANARY_FN auto select(Mask mask, A yes, B no) {
  return mask ? spread(yes) : spread(no);
}

GRANARY_FN Word swap_middle(Word x) { return pick_pairs<0xD8>(recast<Longs>(x), recast<Longs>(x)); }

struct Product {
  Word high;
  Word low;
};

/// The full products, with the middle two of every four lanes swapped.
template <class A, class B>
  requires Words<A, B>
GRANARY_FN Product multiply_swapping(A a, B b) {
  const auto x = recast<Longs>(spread(a));
  const auto y = recast<Longs>(spread(b));
  const Longs even = multiply_low(x, y);
  const Longs odd = multiply_low(x >> 32, std::is_same_v<B, u32> ? y : y >> 32);
  return {pick_pairs<0xDD>(even, odd), pick_pairs<0x88>(even, odd)};
}

template <class A, class B>
  requires Words<A, B>
GRANARY_FN Word multiply_high(A a, B b) {
  return swap_middle(multiply_swapping(a, b).high);
}

GRANARY_FN float lane(Real value, u32 index) { return value[index]; }
GRANARY_FN u32 lane(Word value, u32 index) { return value[index]; }
GRANARY_FN void set_lane(Real& value, u32 index, float to) { value[index] = to; }
GRANARY_FN void set_lane(Word& value, u32 index, u32 to) { value[index] = to; }

}  // namespace granary::GRANARY_TARGET

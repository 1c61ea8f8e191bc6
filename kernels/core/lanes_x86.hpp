#pragma once

#include <immintrin.h>

#include "kernels/core/lanes_vector.hpp"

/// What lanes_vector.hpp leaves to AVX2 and AVX-512. Include kernels/core/lanes.hpp, not this.
namespace granary::GRANARY_TARGET {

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
#if __has_builtin(__builtin_shufflevector)
  return {_mm512_maskz_cvtps_pd(0xFF, __builtin_shufflevector(x, x, 0, 1, 2, 3, 4, 5, 6, 7)),
          _mm512_maskz_cvtps_pd(0xFF, __builtin_shufflevector(x, x, 8, 9, 10, 11, 12, 13, 14, 15))};
#else  // GCC 11.
  return {_mm512_maskz_cvtps_pd(0xFF, _mm512_castps512_ps256(x)),
          _mm512_maskz_cvtps_pd(0xFF, _mm512_maskz_extractf32x8_ps(0xFF, x, 1))};
#endif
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

GRANARY_FN Word swap_middle(Word x) { return pick_pairs<0xD8>(recast<Longs>(x), recast<Longs>(x)); }

/// The full products, with the middle two of every four lanes swapped.
template <class B>
GRANARY_FN Product multiply_swapping(Word a, B b) {
  const auto x = recast<Longs>(a);
  const auto y = recast<Longs>(spread(b));
  const Longs even = multiply_low(x, y);
  const Longs odd = multiply_low(x >> 32, std::is_same_v<B, u32> ? y : y >> 32);
  return {pick_pairs<0xDD>(even, odd), pick_pairs<0x88>(even, odd)};
}

}  // namespace granary::GRANARY_TARGET

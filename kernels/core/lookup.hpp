#pragma once

#include "kernels/core/math.hpp"
#include "kernels/core/table.hpp"

namespace granary::GRANARY_TARGET {

/// The cubic of segment `segment % 32` at x.
#if GRANARY_LANES == 16
GRANARY_FN Real cubic(const CubicTable& table, Word segment, Real x) {
  Real c[4];
  GRANARY_UNROLL
  for (int power = 0; power < 4; ++power)
    c[power] = _mm512_permutex2var_ps(load(table.by_power[power]), recast<Register>(segment),
                                      load(table.by_power[power] + lanes));
  return fma(fma(fma(c[3], x, c[2]), x, c[1]), x, c[0]);
}
#elif GRANARY_LANES == 8
GRANARY_FN Real cubic(const CubicTable& table, Word segment, Real x) {
  alignas(32) u32 offset[lanes];
  store(offset, (segment % table_segments) * u32{sizeof(Four)});
  asm("" : "+m"(offset));  // Reading the offsets back from memory is faster than extracting them.
  const auto* start = reinterpret_cast<const char*>(table.by_segment);
  __m256 rows[4];
  GRANARY_UNROLL
  for (int i = 0; i < 4; ++i)
    rows[i] = _mm256_loadu2_m128(reinterpret_cast<const float*>(start + offset[i + 4]),
                                 reinterpret_cast<const float*>(start + offset[i]));
  const __m256 low01 = _mm256_unpacklo_ps(rows[0], rows[1]), low23 = _mm256_unpacklo_ps(rows[2], rows[3]);
  const __m256 high01 = _mm256_unpackhi_ps(rows[0], rows[1]), high23 = _mm256_unpackhi_ps(rows[2], rows[3]);
  const Real c0 = _mm256_shuffle_ps(low01, low23, 0x44), c1 = _mm256_shuffle_ps(low01, low23, 0xEE);
  const Real c2 = _mm256_shuffle_ps(high01, high23, 0x44), c3 = _mm256_shuffle_ps(high01, high23, 0xEE);
  return fma(fma(fma(c3, x, c2), x, c1), x, c0);
}
#else
GRANARY_FN Real cubic(const CubicTable& table, Word segment, Real x) {
  const Four c = table.by_segment[segment % table_segments];
  return fma(fma(fma(c.at[3], x, c.at[2]), x, c.at[1]), x, c.at[0]);
}
#endif

template <class W, class R, int N>
GRANARY_FN Pack<R, N> cubic(const CubicTable& table, const Pack<W, N>& segment, const Pack<R, N>& x) {
  Pack<R, N> result;
  GRANARY_UNROLL
  for (int i = 0; i < N; ++i) result[i] = cubic(table, segment[i], x[i]);
  return result;
}

inline constexpr float last_segment = table_segments - 1;

/// Moves p in [0, 1] to its place in a warped table: 0 stays, and the rest starts where the first cubic does.
template <class R>
GRANARY_FN R warp(const R& p) {
  return select(p > 0.F, fma(sqrt(p), 30.5F / last_segment, 0.5001F / last_segment), p);
}

/// The table at 31 p, for p in [0, 1].
template <class R>
GRANARY_FN R interpolate(const CubicTable& table, const R& p) {
  const R shifted = fma(p, last_segment, round_shift);
  return cubic(table, bits(shifted), fma(p, last_segment, round_shift - shifted));
}

template <class R>
GRANARY_FN R evaluate(const Curve& curve, const R& z) {
  const R p = saturated_fma(z, curve.placement.scale, curve.placement.offset);
  return interpolate(curve.table, curve.placement.warped != 0 ? warp(p) : p);
}

}  // namespace granary::GRANARY_TARGET

#pragma once

#include "kernels/core/math.hpp"
#include "kernels/core/table.hpp"

namespace granary::GRANARY_TARGET {

// A Segment is a lane's choice among a table's cubics, in the form that its target fetches fastest. It is made from a
// word that is `bias` plus a number below 32, where bias is a multiple of 4096.
#if GRANARY_LANES == 16

using Segment = Word;
GRANARY_FN void choose(Segment& segment, Word word, u32 /*bias*/) { segment = word; }

GRANARY_FN Pack<Real, 4> coefficients(const CubicTable& table, const Segment& segment) {
  Pack<Real, 4> c;
  GRANARY_UNROLL
  for (int power = 0; power < 4; ++power)
    c[power] = _mm512_permutex2var_ps(load(table.by_power[power]), recast<Register>(segment),
                                      load(table.by_power[power] + lanes));
  return c;
}

#elif GRANARY_LANES == 8

struct alignas(32) Segment {
  std::uint16_t offset[2 * lanes];  // In bytes, in every other element.
};

GRANARY_FN void choose(Segment& segment, Word word, u32 /*bias*/) {
  const Word bytes = word * u32{sizeof(Four)};
  __builtin_memcpy(segment.offset, &bytes, sizeof bytes);
  asm("" : "+m"(segment));  // Reading the offsets back from memory is faster than extracting them.
}

GRANARY_FN Pack<Real, 4> coefficients(const CubicTable& table, const Segment& segment) {
  const auto* start = reinterpret_cast<const char*>(table.by_segment);
  __m256 rows[4];
  GRANARY_UNROLL
  for (int i = 0; i < 4; ++i)
    rows[i] = _mm256_loadu2_m128(reinterpret_cast<const float*>(start + segment.offset[2 * i + 8]),
                                 reinterpret_cast<const float*>(start + segment.offset[2 * i]));
  const __m256 low01 = _mm256_unpacklo_ps(rows[0], rows[1]), low23 = _mm256_unpacklo_ps(rows[2], rows[3]);
  const __m256 high01 = _mm256_unpackhi_ps(rows[0], rows[1]), high23 = _mm256_unpackhi_ps(rows[2], rows[3]);
  return {{_mm256_shuffle_ps(low01, low23, 0x44), _mm256_shuffle_ps(low01, low23, 0xEE),
           _mm256_shuffle_ps(high01, high23, 0x44), _mm256_shuffle_ps(high01, high23, 0xEE)}};
}

#elif GRANARY_LANES == 4

using Segment = Word;
GRANARY_FN void choose(Segment& segment, Word word, u32 bias) { segment = word - bias; }

// One load for each lane, and a transpose.
GRANARY_FN Pack<Real, 4> coefficients(const CubicTable& table, const Segment& segment) {
  Real rows[4];
  GRANARY_UNROLL
  for (int i = 0; i < 4; ++i) rows[i] = load(table.by_segment[segment[i]].at);
  const Real low02 = vzip1q_f32(rows[0], rows[2]), low13 = vzip1q_f32(rows[1], rows[3]);
  const Real high02 = vzip2q_f32(rows[0], rows[2]), high13 = vzip2q_f32(rows[1], rows[3]);
  return {{vzip1q_f32(low02, low13), vzip2q_f32(low02, low13), vzip1q_f32(high02, high13), vzip2q_f32(high02, high13)}};
}

#else

struct Segment {
  u32 word;
  u32 bias;
};
GRANARY_FN void choose(Segment& segment, Word word, u32 bias) { segment = {word, bias}; }

GRANARY_FN Pack<Real, 4> coefficients(const CubicTable& table, const Segment& segment) {
#ifdef __CUDACC__
  // The bias comes off the table's address, which all lanes and paths share, and leaves one instruction per draw.
  u64 address = reinterpret_cast<u64>(table.by_segment) - u64{segment.bias} * sizeof(Four);
  asm("mad.wide.u32 %0, %1, 16, %0;" : "+l"(address) : "r"(segment.word));
  const float4 c = __ldg(reinterpret_cast<const float4*>(address));
  return {{c.x, c.y, c.z, c.w}};
#else
  const Four& c = table.by_segment[segment.word - segment.bias];
  return {{c.at[0], c.at[1], c.at[2], c.at[3]}};
#endif
}

#endif

/// Where some variates fall in a table: in which segments, and where within them. Finding several places before
/// reading any keeps a CPU from waiting on each.
template <class R>
struct Place {
  Segment segments[pack_size<R> == 0 ? 1 : pack_size<R>];
  R x;
};

template <class W, class R>
GRANARY_FN void locate(Place<R>& place, const W& word, u32 bias, const R& x) {
  place.x = x;
  if constexpr (pack_size<R> == 0) {
    choose(place.segments[0], word, bias);
  } else {
    GRANARY_UNROLL
    for (int i = 0; i < pack_size<R>; ++i) choose(place.segments[i], word[i], bias);
  }
}

GRANARY_FN Real cubic(const Pack<Real, 4>& c, Real x) { return fma(fma(fma(c[3], x, c[2]), x, c[1]), x, c[0]); }

template <class R>
GRANARY_FN R cubic(const CubicTable& table, const Place<R>& place) {
  if constexpr (pack_size<R> == 0) {
    return cubic(coefficients(table, place.segments[0]), place.x);
  } else {
    R value;
    GRANARY_UNROLL
    for (int i = 0; i < pack_size<R>; ++i) value[i] = cubic(coefficients(table, place.segments[i]), place.x[i]);
    return value;
  }
}

/// The cubic of a segment below 32, at x.
template <class W, class R>
GRANARY_FN R cubic(const CubicTable& table, const W& segment, const R& x) {
  Place<R> place;
  locate(place, segment, 0, x);
  return cubic(table, place);
}

inline constexpr float last_segment = table_segments - 1;

/// Moves p in [0, 1] to its place in a warped table: 0 stays, and the rest starts where the first cubic does.
template <class R>
GRANARY_FN R warp(const R& p) {
  // The first cubic starts half a segment in. The extra 0.0001 keeps rounding from choosing the constant before it.
  constexpr float start = 0.5001F / last_segment;
  constexpr float span = (last_segment - 0.5F) / last_segment;
  return select(p > 0.F, fma(sqrt(p), span, start), p);
}

/// The place of 31 p, for p in [0, 1].
template <class R>
GRANARY_FN void locate(Place<R>& place, const R& p) {
  const R shifted = fma(p, last_segment, round_shift);
  locate(place, bits(shifted), bits(round_shift), fma(p, last_segment, round_shift - shifted));
}

template <class R>
GRANARY_FN R interpolate(const CubicTable& table, const R& p) {
  Place<R> place;
  locate(place, p);
  return cubic(table, place);
}

template <class R>
GRANARY_FN R evaluate(const Curve& curve, const R& z) {
  const R p = saturated_fma(z, curve.placement.scale, curve.placement.offset);
  return interpolate(curve.table, curve.placement.warped != 0 ? warp(p) : p);
}

}  // namespace granary::GRANARY_TARGET

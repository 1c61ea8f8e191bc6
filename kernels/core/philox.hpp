#pragma once

#ifdef __CUDACC__
#include <curand_philox4x32_x.h>
#endif

#include "kernels/core/pack.hpp"

namespace granary::GRANARY_TARGET {

inline constexpr u32 philox_m0 = 0xD2511F53;
inline constexpr u32 philox_m1 = 0xCD9E8D57;
inline constexpr u32 philox_w0 = 0x9E3779B9;
inline constexpr u32 philox_w1 = 0xBB67AE85;

/// Philox4x32-10 with the counter (index, purpose, path's low word, path's high word) and the seed as the key.
GRANARY_FN Pack<u32, 4> philox(Stream stream, u64 path, u32 index) {
  u32 x0 = index, x1 = stream.purpose, x2 = static_cast<u32>(path), x3 = static_cast<u32>(path >> 32);
  u32 k0 = static_cast<u32>(stream.seed), k1 = static_cast<u32>(stream.seed >> 32);
#ifdef __CUDACC__
  const uint4 words = curand_Philox4x32_10({x0, x1, x2, x3}, {k0, k1});
  return {{words.x, words.y, words.z, words.w}};
#else
  GRANARY_UNROLL
  for (int round = 0; round < 10; ++round, k0 += philox_w0, k1 += philox_w1) {
    const u64 p0 = u64{philox_m0} * x0, p1 = u64{philox_m1} * x2;
    x0 = static_cast<u32>(p1 >> 32) ^ x1 ^ k0, x1 = static_cast<u32>(p1);
    x2 = static_cast<u32>(p0 >> 32) ^ x3 ^ k1, x3 = static_cast<u32>(p0);
  }
  return {{x0, x1, x2, x3}};
#endif
}

#ifndef GRANARY_LANES

/// The random words of consecutive paths, one to a lane. The lanes must not straddle a multiple of 2^32.
class Draws {
 public:
  GRANARY_FN Draws(Stream stream, u64 first_path) : stream_(stream), path_(first_path) {}
  [[nodiscard]] GRANARY_FN Pack<Word, 4> block(u32 index) const { return philox(stream_, path_, index); }

 private:
  Stream stream_;
  u64 path_;
};

#else

/// Even and odd lanes are kept apart in 64-bit lanes, whose high halves hold junk, so that no round shuffles. In the
/// first two rounds each product depends on the path alone or the index alone, and is computed once.
class Draws {
 public:
  GRANARY_FN Draws(Stream stream, u64 first_path) {
    const u32 k0 = static_cast<u32>(stream.seed), k1 = static_cast<u32>(stream.seed >> 32);
    GRANARY_UNROLL
    for (u32 round = 2; round < 10; ++round) {
      keys_[round - 2][0] = recast<Longs>(splat(k0 + round * philox_w0));
      keys_[round - 2][1] = recast<Longs>(splat(k1 + round * philox_w1));
    }
    index_key_ = static_cast<u32>(first_path >> 32) ^ k1;
    const auto paths = recast<Longs>(lane_index() + static_cast<u32>(first_path));
    GRANARY_UNROLL
    for (int half = 0; half < 2; ++half) {
      const Longs first = times(paths >> (32 * half), philox_m1);
      const Longs second = times((first >> 32) ^ u64{stream.purpose ^ k0}, philox_m0);
      start_[half] = {{first ^ u64{k0 + philox_w0}, (second >> 32) ^ u64{k1 + philox_w1}, second}};
    }
  }

  [[nodiscard]] GRANARY_FN Pack<Word, 4> block(u32 index) const {
    const u64 first = u64{philox_m0} * index;
    const u64 second = u64{philox_m1} * (static_cast<u32>(first >> 32) ^ index_key_);
    Longs x[2][4];
    GRANARY_UNROLL
    for (int half = 0; half < 2; ++half) {
      x[half][0] = start_[half][0] ^ (second >> 32), x[half][1] = Longs{} + second;
      x[half][2] = start_[half][1] ^ first, x[half][3] = start_[half][2];
    }
    GRANARY_UNROLL
    for (const auto& key : keys_) {
      GRANARY_UNROLL
      for (auto& y : x) {
        const Longs p0 = times(y[0], philox_m0), p1 = times(y[2], philox_m1);
        y[0] = (p1 >> 32) ^ (y[1] ^ key[0]), y[1] = p1;
        y[2] = (p0 >> 32) ^ (y[3] ^ key[1]), y[3] = p0;
      }
    }
    Pack<Word, 4> words;
    GRANARY_UNROLL
    for (int i = 0; i < 4; ++i) words[i] = blend_odd(x[0][i], x[1][i] << 32);
    return words;
  }

 private:
  static GRANARY_FN Longs times(Longs x, u32 factor) { return multiply_low(x, recast<Longs>(splat(factor))); }

  Longs keys_[8][2];
  Pack<Longs, 3> start_[2];
  u32 index_key_;
};

#endif

}  // namespace granary::GRANARY_TARGET

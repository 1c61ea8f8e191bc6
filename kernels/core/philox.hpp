#pragma once

#ifdef __CUDACC__
#include <curand_kernel.h>
#endif

#include "kernels/core/pack.hpp"

namespace granary::GRANARY_TARGET {

inline constexpr u32 philox_m0 = 0xD2511F53;
inline constexpr u32 philox_m1 = 0xCD9E8D57;
inline constexpr u32 philox_w0 = 0x9E3779B9;
inline constexpr u32 philox_w1 = 0xBB67AE85;

/// Philox4x32-10 with the counter (index, purpose, path's low word, path's high word) and the seed as the key.
GRANARY_FN Pack<u32, 4> philox(Stream stream, u64 path, u32 index) {
#ifdef __CUDACC__
  // cuRAND's offset counts words, four to a block, so the purpose must be below 2^30. The compiler drops the blocks
  // that cuRAND computes and nothing reads.
  curandStatePhilox4_32_10_t state;
  curand_init(stream.seed, path, 4 * (u64{stream.purpose} << 32 | index), &state);
  const uint4 words = curand4(&state);
  return {{words.x, words.y, words.z, words.w}};
#else
  u32 x0 = index, x1 = stream.purpose, x2 = static_cast<u32>(path), x3 = static_cast<u32>(path >> 32);
  u32 k0 = static_cast<u32>(stream.seed), k1 = static_cast<u32>(stream.seed >> 32);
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

/// The random words of consecutive paths, one to a lane, for N registers of lanes. They must not straddle a multiple
/// of 2^32.
template <int N>
class PackDraws {
 public:
  GRANARY_FN PackDraws(Stream stream, u64 first_path) : stream_(stream), path_(first_path) {}

  [[nodiscard]] GRANARY_FN Pack<Pack<Word, N>, 4> block(u32 index) const {
    Pack<Pack<Word, N>, 4> words;
    GRANARY_UNROLL
    for (int k = 0; k < N; ++k) {
      // The high word is shared, so what depends on it and the index alone is computed once.
      const Pack<u32, 4> drawn = philox(stream_, (path_ >> 32 << 32) | (static_cast<u32>(path_) + k), index);
      words[0][k] = drawn[0], words[1][k] = drawn[1], words[2][k] = drawn[2], words[3][k] = drawn[3];
    }
    return words;
  }

 private:
  Stream stream_;
  u64 path_;
};

#else

/// On x86, splitting products into high and low words swaps the middle two of every four lanes. So words 0 and 1
/// are held in that order and words 2 and 3 in the plain one: each round moves a product from one pair to the other.
/// In the first two rounds each product depends on the path alone or on the index alone, and is computed once.
template <int N>
class PackDraws {
 public:
  GRANARY_FN PackDraws(Stream stream, u64 first_path) {
    const u32 k0 = static_cast<u32>(stream.seed), k1 = static_cast<u32>(stream.seed >> 32);
    GRANARY_UNROLL
    for (u32 round = 2; round < 10; ++round)
      keys_[round - 2] = {{splat(k0 + round * philox_w0), splat(k1 + round * philox_w1)}};
    index_key_ = static_cast<u32>(first_path >> 32) ^ k1;
    GRANARY_UNROLL
    for (int k = 0; k < N; ++k) {
      const Product first = multiply_swapping(lane_index() + (static_cast<u32>(first_path) + k * lanes), philox_m1);
      const Product second = multiply_swapping(first.high ^ (stream.purpose ^ k0), philox_m0);
      start_[k] = {{first.low ^ (k0 + philox_w0), second.high ^ (k1 + philox_w1), second.low}};
    }
  }

  [[nodiscard]] GRANARY_FN Pack<Pack<Word, N>, 4> block(u32 index) const {
    const u64 first = u64{philox_m0} * index;
    const u64 second = u64{philox_m1} * (static_cast<u32>(first >> 32) ^ index_key_);
    Pack<Pack<Word, N>, 4> x;
    GRANARY_UNROLL
    for (int k = 0; k < N; ++k) {
      x[0][k] = start_[k][0] ^ static_cast<u32>(second >> 32), x[1][k] = splat(static_cast<u32>(second));
      x[2][k] = start_[k][1] ^ static_cast<u32>(first), x[3][k] = start_[k][2];
    }
    GRANARY_UNROLL
    for (const Pack<Word, 2>& key : keys_) {
      GRANARY_UNROLL
      for (int k = 0; k < N; ++k) {
        const Product p0 = multiply_swapping(x[0][k], philox_m0), p1 = multiply_swapping(x[2][k], philox_m1);
        x[0][k] = p1.high ^ (x[1][k] ^ key[0]), x[1][k] = p1.low;
        x[2][k] = p0.high ^ (x[3][k] ^ key[1]), x[3][k] = p0.low;
      }
    }
    GRANARY_UNROLL
    for (int k = 0; k < N; ++k) x[0][k] = swap_middle(x[0][k]), x[1][k] = swap_middle(x[1][k]);
    return x;
  }

 private:
  Pack<Word, 2> keys_[8];
  Pack<Word, 3> start_[N];
  u32 index_key_;
};

#endif

/// The same for one register of lanes.
class Draws {
 public:
  GRANARY_FN Draws(Stream stream, u64 first_path) : draws_(stream, first_path) {}

  [[nodiscard]] GRANARY_FN Pack<Word, 4> block(u32 index) const {
    const auto words = draws_.block(index);
    return {{words[0][0], words[1][0], words[2][0], words[3][0]}};
  }

 private:
  PackDraws<1> draws_;
};

}  // namespace granary::GRANARY_TARGET

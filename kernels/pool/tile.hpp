#pragma once

#include "kernels/core/kernel.hpp"
#include "kernels/core/math.hpp"
#include "kernels/core/philox.hpp"
#include "kernels/pool/losses.hpp"

namespace granary::GRANARY_TARGET {

/// A tile is two registers of paths. With four series at a time, that makes eight independent chains of arithmetic
/// for a CPU, and halves the loads of tables that a GPU makes per path. AVX-512 has the registers for twice that.
#if GRANARY_LANES == 16
inline constexpr int tile_size = 4;
#elif defined(GRANARY_LANES) || defined(__CUDACC__)
inline constexpr int tile_size = 2;
#else
inline constexpr int tile_size = 1;
#endif
using Tile = Pack<Real, tile_size>;
using TileWords = Pack<Word, tile_size>;
using Pair = Pack<Tile, 2>;  // 16 bytes on a GPU: the widest load, with no bank conflicts.
using Quad = Pack<Tile, 4>;

/// A table's entry. A GPU copies it with wide loads; a CPU broadcasts each number from where it lies.
#ifdef __CUDACC__
template <class T>
using Fetched = const T;
#else
template <class T>
using Fetched = const T&;
#endif

GRANARY_FN Tile add_band(const Tile& total, const RecoveryBand& entry, ScratchArray<Tile> slots) {
  Fetched<RecoveryBand> band = entry;
  return fma(min(max(slots.at(band.slot) - band.attachment, band.low), band.high), band.amount, total);
}

/// Standard normals in blocks of four. A block takes three words: two radii, and two angles of 16 bits, which place a
/// pair on one of 131,072 rays. So three Philox blocks serve four blocks of normals: one whose index is 3 modulo 4 is
/// made of the last words of the three before it, if it follows them.
class NormalDraws {
 public:
  GRANARY_FN NormalDraws(Stream stream, u64 first_path) : draws_(stream, first_path) {}

  /// Vector targets make all the words first: two short loops run nearly twice as fast as one that needs more
  /// registers than there are.
  template <bool in_sequence, class Pairs>
  GRANARY_STAGE void fill(u32 first, u32 count, Pairs pairs) {
    GRANARY_ROLLED
    for (u32 index = first; index != first + count; ++index) {
      const Pack<TileWords, 3> words = in_sequence && index % 4 == 3 ? left_over_ : next_words<in_sequence>(index);
      const Pair low{{from_bits(words[0]), from_bits(words[2] & 0xFFFF0000U)}};
      const Pair high{{from_bits(words[1]), from_bits(words[2] << 16)}};
      pairs[2 * (index - first)] = lanes > 1 ? low : transformed(low);
      pairs[2 * (index - first) + 1] = lanes > 1 ? high : transformed(high);
    }
    if constexpr (lanes > 1)
      for (u32 i = 0; i < 2 * count; ++i) pairs[i] = transformed(pairs[i]);
  }

 private:
  template <bool in_sequence>
  GRANARY_FN Pack<TileWords, 3> next_words(u32 index) {
    const Pack<TileWords, 4> words = draws_.block(index);
    if constexpr (in_sequence && lanes > 1) left_over_[index % 4] = words[3];
    // A GPU shifts them along, since an index known only at run time would put them in local memory.
    if constexpr (in_sequence && lanes == 1) left_over_ = {{left_over_[1], left_over_[2], words[3]}};
    return {{words[0], words[1], words[2]}};
  }

  static GRANARY_FN Pair transformed(const Pair& words) {
    const TileWords radial = bits(words[0]);
    return on_circle(squared_radius(radial), radial, fma(to_real(bits(words[1])), 0x1p-31F, 0x1p-16F));
  }

  PackDraws<tile_size> draws_;
  Pack<TileWords, 3> left_over_{};
};

}  // namespace granary::GRANARY_TARGET

#pragma once

#include "kernels/core/philox.hpp"
#include "kernels/pool/tile.hpp"

/// Standard normals in blocks of four. A block takes three words: two radii, and two angles of 16 bits, which place a
/// pair on one of 131,072 rays. So three Philox blocks serve four blocks of normals: one whose index is 3 modulo 4 is
/// made of the last words of the three before it, if it follows them.
///
/// NormalDraws has two forms, which give the same numbers:
///
///   fill_in_sequence(first, count, pairs)   `count` blocks, from a caller that takes every block in order
///   fill_alone(index, pairs)                one block, from the first three words of its own Philox block
namespace granary::GRANARY_TARGET {

using BlockWords = Pack<TileWords, 3>;

template <class W>
GRANARY_FN Pack<W, 2> split_angles(const W& word) {
  return {{word & 0xFFFF0000U, word << 16}};
}

/// From -1 to 1, at the middle of the step that the word's high half names.
template <class W>
GRANARY_FN auto angle_of(const W& word) {
  return fma(to_real(word), 0x1p-31F, 0x1p-16F);
}

#ifndef GRANARY_LANES

class NormalDraws {
 public:
  GRANARY_FN NormalDraws(Stream stream, u64 first_path) : draws_(stream, first_path) {}

  template <class Pairs>
  GRANARY_STAGE void fill_in_sequence(u32 first, u32 count, Pairs pairs) {
    GRANARY_ROLLED
    for (u32 index = first; index != first + count; ++index)
      transform(index % 4 == 3 ? left_over_ : next_words(index), pairs + 2 * (index - first));
  }

  GRANARY_STAGE void fill_alone(u32 index, Pair* pairs) const {
    const Pack<TileWords, 4> words = draws_.block(index);
    transform({{words[0], words[1], words[2]}}, pairs);
  }

 private:
  GRANARY_FN BlockWords next_words(u32 index) {
    const Pack<TileWords, 4> words = draws_.block(index);
    // They are shifted along, since an index known only at run time would put them in a GPU's local memory.
    left_over_ = {{left_over_[1], left_over_[2], words[3]}};
    return {{words[0], words[1], words[2]}};
  }

  template <class Pairs>
  static GRANARY_FN void transform(const BlockWords& words, Pairs pairs) {
    const Pack<TileWords, 2> angles = split_angles(words[2]);
    GRANARY_UNROLL
    for (int half = 0; half < 2; ++half)
      pairs[half] = on_circle(squared_radius(words[half]), words[half], angle_of(angles[half]));
  }

  PackDraws<tile_size> draws_;
  BlockWords left_over_{};
};

#else

/// Vector targets make the words of up to four blocks, then their radii, and then their points. Three short loops run
/// nearly twice as fast as one that needs more registers than there are.
class NormalDraws {
 public:
  GRANARY_FN NormalDraws(Stream stream, u64 first_path) : draws_(stream, first_path) {}

  template <class Pairs>
  GRANARY_FN void fill_in_sequence(u32 first, u32 count, Pairs pairs) {
    for (u32 done = 0; done < count;) {
      const u32 index = first + done;
      const u32 start = index % 4;
      const u32 size = min(4 - start, count - done);
      for (u32 i = start; i < min(start + size, 3U); ++i) make_words(index - start + i, words_[i], words_[3][i]);
      transform(words_ + start, size, &pairs[2 * done]);
      done += size;
    }
  }

  GRANARY_FN void fill_alone(u32 index, Pair* pairs) const {
    BlockWords words;
    TileWords unused;
    make_words(index, words, unused);
    transform(&words, 1, pairs);
  }

 private:
  GRANARY_STAGE void make_words(u32 index, BlockWords& first_three, TileWords& last) const {
    const Pack<TileWords, 4> words = draws_.block(index);
    first_three = {{words[0], words[1], words[2]}};
    last = words[3];
  }

  static GRANARY_STAGE void transform(const BlockWords* blocks, std::size_t count, Pair* pairs) {
    for (std::size_t b = 0; b < count; ++b) {
      Pair squared = squared_radius(Pack<TileWords, 2>{{blocks[b][0], blocks[b][1]}});
      pairs[2 * b][0] = squared[0];
      pairs[2 * b + 1][0] = squared[1];
    }
    for (std::size_t b = 0; b < count; ++b)
      for (int k = 0; k < tile_size; ++k) place_points(blocks[b], k, pairs[2 * b], pairs[2 * b + 1]);
  }

  // For one register of a block, whose squared radii wait in the places of its first and third normals.
  static GRANARY_FN void place_points(const BlockWords& words, int k, Pair& low, Pair& high) {
    const Pack<Real, 2> squared{{low[0][k], high[0][k]}};
    const Pack<Word, 2> radial{{words[0][k], words[1][k]}};
    const auto points = on_circle(squared, radial, angle_of(split_angles(words[2][k])));
    low[0][k] = points[0][0], low[1][k] = points[1][0];
    high[0][k] = points[0][1], high[1][k] = points[1][1];
  }

  PackDraws<tile_size> draws_;
  BlockWords words_[4];  // By the index modulo 4.
};

#endif

}  // namespace granary::GRANARY_TARGET

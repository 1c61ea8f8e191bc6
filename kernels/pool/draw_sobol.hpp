#pragma once

#include "kernels/pool/draw_extended.hpp"
#include "kernels/pool/sobol.hpp"

namespace granary::GRANARY_TARGET {

/// The coordinates of a tile's Sobol points. Scrambling makes each point uniform, so means over them have no bias.
class SobolDraws {
 public:
  GRANARY_FN SobolDraws(const SobolPoints& points, Stream stream, u64 first_path)
      : points_(points), stream_(stream), first_path_(first_path) {}

  /// A fraction of 2^32.
  [[nodiscard]] GRANARY_FN TileWords word(u32 variable) const {
    const auto first = static_cast<u32>(first_path_);
    TileWords numbers;
    GRANARY_UNROLL
    for (int k = 0; k < tile_size; ++k) numbers[k] = lane_index() + (first + k * lanes);
    // A point is the exclusive or of the direction numbers that the bits of its own number choose.
    const u32* direction = points_.directions + sobol_bits * variable;
    TileWords point{};
    GRANARY_ROLLED
    for (u32 left = first + tile_size * lanes - 1; left != 0; left >>= 1, numbers = numbers >> 1U)
      point = point ^ ((0U - (numbers & 1U)) & *direction++);
    return reversed(scrambled(point, philox(stream_, first_path_ >> 32, variable)));
  }

  /// A standard normal that rises with the word, and is below 6.4 in size.
  [[nodiscard]] GRANARY_STAGE Tile normal(u32 variable) const {
    const TileWords fraction = word(variable);
    const TileWords from_nearer_end = fraction ^ (0U - (fraction >> 31U));
    const Tile chance = fma(to_real(from_nearer_end), 0x1p-32F, 0x1p-33F);
    const Tile size = evaluate(*points_.normal_size, sqrt(log(chance) * -2.F));
    return copysign(size, from_bits(fraction ^ 0x80000000U));
  }

 private:
  // Owen's scramble flips each digit at random, by the digits before it. With the digits reversed, sums and products do
  // that, since each of their bits depends on lower ones alone (Laine and Karras, 2011).
  static GRANARY_FN TileWords scrambled(TileWords digits, const Pack<u32, 4>& keys) {
    digits = digits ^ (digits * (keys[0] << 1));
    digits = (digits + keys[1]) * (keys[2] | 1U);
    return digits ^ (digits * (keys[3] << 1));
  }

  static GRANARY_FN TileWords swapped(const TileWords& word, u32 mask, u32 shift) {
    return ((word & mask) << shift) | ((word >> shift) & mask);
  }

  static GRANARY_FN TileWords reversed(const TileWords& word) {
    const TileWords within_bytes = swapped(swapped(swapped(word, 0x55555555, 1), 0x33333333, 2), 0x0F0F0F0F, 4);
    return swapped(swapped(within_bytes, 0x00FF00FF, 8), 0x0000FFFF, 16);
  }

  const SobolPoints& points_;
  Stream stream_;
  u64 first_path_;
};

/// Draws a first year from Sobol points.
class SobolLossDrawer : ExtendedLossDrawer {
 public:
  GRANARY_FN SobolLossDrawer(const SobolYearKernel& kernel, const LossModel& model, u64 first_path, Scratch& scratch)
      : ExtendedLossDrawer(model, kernel.extension, first_path, scratch),
        draws_(kernel.points, model.series_stream, first_path) {}

  GRANARY_STAGE void draw(u32 /*year*/, ScratchArray<Tile> slots) {
    if (model_.shock_loss_cost > 0) set_shock(draws_.normal(shock_variable));
    if (model_.t_table != nullptr) t_scale_ = t_scale(*model_.t_table, draws_.normal(t_scale_variable));
    TileWords table_year{};
    Tile frailty{};
    if (extension_.table_years != nullptr)
      table_year = year_of_table(draws_.word(first_shared_variable), draws_.word(second_shared_variable));
    else
      store_normals();
    if (extension_.frailty != nullptr)
      frailty = shared_frailty(*extension_.frailty, draws_.normal(first_shared_variable),
                               draws_.normal(second_shared_variable));
    fill_slots(table_year, frailty, slots);
  }

 private:
  GRANARY_FN void store_normals() {
    const u32 count = 4 * model_.normal_blocks + model_.spare_normals;
    GRANARY_ROLLED
    for (u32 first = 0; first < extension_.scratch_words; first += 2) {
      Pair pair{};
      GRANARY_UNROLL
      for (int i = 0; i < 2; ++i)
        if (first + i < count) pair[i] = draws_.normal(first_normal_variable + first + i);
      stored_[first / 2] = pair;
    }
  }

  SobolDraws draws_;
};

GRANARY_FN SobolLossDrawer drawer_for(const SobolYearKernel& kernel, const LossModel& losses, Work& work) {
  return {kernel, losses, kernel.records.first_path + work.first, work.fast};
}

}  // namespace granary::GRANARY_TARGET

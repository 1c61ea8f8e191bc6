#pragma once

#include "kernels/copula/frailty.hpp"
#include "kernels/pool/draw_losses.hpp"
#include "kernels/pool/extended.hpp"

namespace granary::GRANARY_TARGET {

/// Draws years that persist, that share a frailty, or that come from a table. It takes the normals and shocks that a
/// LossDrawer takes, so that studies with and without these share their random numbers.
class ExtendedLossDrawer : protected LossDrawer {
 public:
  GRANARY_FN ExtendedLossDrawer(const LossModel& model, const LossExtension& extension, u64 first_path,
                                Scratch& scratch)
      : LossDrawer(model, first_path, scratch.take<Pair>(extension.scratch_words / 2)),
        extension_(extension),
        choices_(model.series_stream, first_path) {}

  /// Years must be drawn in order, from 0.
  GRANARY_STAGE void draw(u32 year, ScratchArray<Tile> slots) {
    if (model_.t_table != nullptr || model_.shock_loss_cost > 0) draw_common(year);
    TileWords table_year{};
    if (extension_.table_years != nullptr) {
      const Pack<TileWords, 4> words = choices_.block(year);
      table_year = year_of_table(words[0], words[1]);
    } else {
      renew_normals(year);
    }
    fill_slots(table_year, extension_.frailty != nullptr ? draw_frailty(year) : Tile{}, slots);
  }

 protected:
  /// From a year of the table if there is one, and otherwise from the stored normals and the frailty.
  GRANARY_FN void fill_slots(const TileWords& table_year, const Tile& frailty, ScratchArray<Tile> slots) {
    GRANARY_ROLLED
    for (u32 slot = 0; slot < model_.slot_count; ++slot) slots[slot] = Tile{};
    const bool from_table = extension_.table_years != nullptr;
    const TileWords start = table_year * (4 * model_.block_count);
    const Four* column = model_.factor;
    GRANARY_ROLLED
    for (u32 b = 0; b < model_.block_count; ++b) {
      if (!from_table) prefetch_tables(b, 1);
      const Quad x = from_table ? tabled_loss_costs(start + 4 * b) : drawn_loss_costs(b, column, frailty);
      add_terms(model_.blocks[b], x, slots);
    }
    set_nets(slots);
  }

  /// The first word chooses among the years evenly, and the second between that year and its alias.
  [[nodiscard]] GRANARY_FN TileWords year_of_table(const TileWords& first, const TileWords& second) const {
    const AliasTables& choice = extension_.year_choice;
    TileWords chosen;
    GRANARY_UNROLL
    for (int k = 0; k < tile_size; ++k) {
      const Word even = multiply_high(first[k], choice.size);
      chosen[k] = even;
      if (choice.threshold != nullptr)
        chosen[k] = select(second[k] < gather(choice.threshold, even), even, gather(choice.alias, even));
    }
    return chosen;
  }

  const LossExtension& extension_;

 private:
  // In the common stream, the frailties' blocks lie beyond those of any year's shock.
  static constexpr u32 first_frailty_block = 1U << 16;

  GRANARY_FN void renew_normals(u32 year) {
    const u32 index = year * blocks_per_year;
    draw_spare(index + model_.normal_blocks);
    GRANARY_ROLLED
    for (u32 b = 0; b <= model_.normal_blocks; ++b) {
      Pair fresh[2] = {spare_[0], spare_[1]};
      if (b < model_.normal_blocks) series_.fill_in_sequence(index + b, 1, fresh);
      GRANARY_UNROLL
      for (int half = 0; half < 2; ++half) {
        Pair& kept = stored_[2 * b + half];
        // The first year's normals are standard ones, so the process starts stationary.
        if (year > 0) fresh[half] = fma(kept, extension_.persistence, fresh[half] * extension_.renewal);
        kept = fresh[half];
      }
    }
  }

  GRANARY_FN Tile draw_frailty(u32 year) {
    Pair normals[2];
    common_.fill_alone(first_frailty_block + year, normals);
    return shared_frailty(*extension_.frailty, normals[0][0], normals[0][1]);
  }

  // A block's normals under the copula: its own if there is no factor.
  GRANARY_FN Quad block_normals(u32 b, const Four*& column) const {
    const u32 first = 2 * (model_.factor == nullptr ? b : model_.normal_blocks);
    const Pair pairs[2] = {stored_[first], stored_[first + 1]};
    if (model_.factor != nullptr) return correlate(model_.blocks[b], column, pairs);
    return {{pairs[0][0], pairs[0][1], pairs[1][0], pairs[1][1]}};
  }

  GRANARY_FN Quad drawn_loss_costs(u32 b, const Four*& column, const Tile& frailty) const {
    Quad z = block_normals(b, column);
    GRANARY_UNROLL
    for (int i = 0; i < 4; ++i) {
      if (model_.t_table != nullptr) z[i] = t_score(*model_.t_table, z[i], t_scale_);
      if (extension_.frailty != nullptr) z[i] = frailty_score(*extension_.frailty, z[i], frailty);
    }
    Pending places[4];
    locate_block(model_.blocks[b], z, places);
    return loss_costs(model_.blocks[b], places);
  }

  [[nodiscard]] GRANARY_FN Quad tabled_loss_costs(const TileWords& first) const {
    Quad x;
    GRANARY_UNROLL
    for (int i = 0; i < 4; ++i) {
      GRANARY_UNROLL
      for (int k = 0; k < tile_size; ++k) x[i][k] = max(gather(extension_.table_years + i, first[k]), floor_[k]);
    }
    return x;
  }

  PackDraws<tile_size> choices_;  // A table takes no normals, so it has their stream to itself.
};

template <class Kernel>
inline constexpr u32 unroll<Extended<Kernel>> = unroll<Kernel>;

/// The drawer of a kernel's losses, for the paths of one call of run().
template <class Kernel>
GRANARY_FN LossDrawer drawer_for(const Kernel& kernel, const LossModel& losses, Work& work) {
  return {losses, kernel.records.first_path + work.first, work.fast};
}

template <class Kernel>
GRANARY_FN ExtendedLossDrawer drawer_for(const Extended<Kernel>& kernel, const LossModel& losses, Work& work) {
  return {losses, kernel.extension, kernel.records.first_path + work.first, work.fast};
}

/// A kernel, or its Extended form.
template <class Form, class Kernel>
concept FormOf = std::is_base_of_v<Kernel, Form>;

}  // namespace granary::GRANARY_TARGET

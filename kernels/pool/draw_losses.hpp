#pragma once

#include "kernels/copula/t_scale.hpp"
#include "kernels/pool/draw_normals.hpp"

namespace granary::GRANARY_TARGET {

/// Draws the years of a tile's paths, one after another.
class LossDrawer {
 public:
  GRANARY_FN LossDrawer(const LossModel& model, u64 first_path, Scratch& scratch)
      : LossDrawer(model, first_path, scratch.take<Pair>(model.scratch_words() / 2)) {}

  GRANARY_FN void draw(u32 year, ScratchArray<Tile> slots) {
    GRANARY_ROLLED
    for (u32 slot = 0; slot < model_.slot_count; ++slot) slots[slot] = Tile{};
    const u32 index = year * blocks_per_year;
    draw_spare(index + model_.normal_blocks);
    if (model_.t_table != nullptr || model_.shock_loss_cost > 0) draw_common(year);
    if (model_.factor != nullptr) series_.fill_in_sequence(index, model_.normal_blocks, stored_);
    const Four* column = model_.factor;
    const SeriesBlock* blocks = model_.blocks;
    GRANARY_ROLLED
    for (u32 first = 0; first < model_.block_count; first += run_length, blocks += run_length) {
      const u32 count = run_length == 1 ? 1 : min(run_length, model_.block_count - first);
      prefetch_tables(first, count);
      Pending places[run_length][4];
      if (model_.factor == nullptr)
        locate_independent(blocks, index, first, count, places);
      else if (model_.t_table == nullptr)
        for (u32 b = 0; b < count; ++b) locate_block(blocks[b], correlate(blocks[b], column, spare_), places[b]);
      else
        locate_t(blocks, column, count, places);
      for (u32 b = 0; b < count; ++b) add_terms(blocks[b], loss_costs(blocks[b], places[b]), slots);
    }
    set_nets(slots);
  }

 protected:
  GRANARY_FN LossDrawer(const LossModel& model, u64 first_path, ScratchArray<Pair> stored)
      : model_(model),
        series_(model.series_stream, first_path),
        common_(model.common_stream, first_path),
        stored_(stored),
        term_(model.terms),
        net_(model.nets),
        band_(model.net_bands) {}

  // AVX2 reads a table by loads. It finds the places of a run of blocks first, so that no load waits for its index.
  // The other targets do better to keep one block in registers, and to find each place as they read it.
  static constexpr u32 run_length = lanes == 8 ? 8 : 1;
  using Pending = std::conditional_t<(run_length > 1), Place<Tile>, Tile>;
  static GRANARY_FN void hold(Place<Tile>& place, const Tile& p) { locate(place, p); }
  static GRANARY_FN void hold(Tile& held, const Tile& p) { held = p; }
  static GRANARY_FN Tile read(const CubicTable& table, const Place<Tile>& place) { return cubic(table, place); }
  static GRANARY_FN Tile read(const CubicTable& table, const Tile& p) { return interpolate(table, p); }

  // Hundreds of series' tables outgrow a CPU's cache, and lie too far apart for it to foresee them. This fetches those
  // that follow some blocks: the middle segments, in which most draws fall, and the blocks' own figures.
  GRANARY_FN void prefetch_tables([[maybe_unused]] u32 first, [[maybe_unused]] u32 count) const {
#ifndef __CUDACC__
    constexpr u32 blocks_that_fit = 64;
    constexpr u32 blocks_ahead = 8;
    constexpr u32 segments_per_line = 4;
    if (model_.block_count <= blocks_that_fit) return;
    for (u32 b = first + blocks_ahead; b < min(first + count + blocks_ahead, model_.block_count); ++b) {
      const SeriesBlock& block = model_.blocks[b];
      __builtin_prefetch(&block.counts, 0, 2);
      if constexpr (lanes < 16)  // AVX-512 reads the other half of each table, and all of it.
        for (const CubicTable& table : block.tables)
          for (u32 segment = table_segments / 4; segment < 3 * table_segments / 4; segment += segments_per_line)
            __builtin_prefetch(&table.by_segment[segment], 0, 2);
    }
#endif
  }

  // The one to three normals that do not fill a block come from a block that lasts as many years as it can.
  GRANARY_FN void draw_spare(u32 index) {
    const u32 count = model_.spare_normals;
    if (spare_left_ < count) {
      series_.fill_alone(index, spare_);
      spare_left_ = 4;
    } else if (count == 1) {  // Move the four along by one.
      spare_[0] = {{spare_[0][1], spare_[1][0]}};
      spare_[1][0] = spare_[1][1];
    } else {  // Or by two.
      spare_[0] = spare_[1];
    }
    spare_left_ -= count;
  }

  GRANARY_FN void set_shock(const Tile& normal) {
    floor_ = select(normal > model_.shock_threshold, model_.shock_loss_cost, 0.F);
  }

  GRANARY_FN void draw_common(u32 year) {
    if (year % 2 == 0)
      common_.fill_alone(year / 2, shared_);
    else
      shared_[0] = shared_[1];
    set_shock(shared_[0][0]);
    if (model_.t_table != nullptr) t_scale_ = t_scale(*model_.t_table, shared_[0][1]);
  }

  // Adds a column of the factor, times its normal, to the rows from `first` on.
  static GRANARY_FN void add_column(Quad& z, int first, const Tile& normal, Fetched<Four> column) {
    GRANARY_UNROLL
    for (int i = 0; i < 4; ++i)
      if (i >= first) z[i] = fma(normal, column.at[i], z[i]);
  }

  template <bool triangle>
  static GRANARY_FN void add_columns(Quad& z, ScratchArray<Pair> normals, const Four*& column) {
    GRANARY_UNROLL
    for (int half = 0; half < 2; ++half) {
      Fetched<Pair> pair = normals[half];
      add_column(z, triangle ? 2 * half : 0, pair[0], *column++);
      add_column(z, triangle ? 2 * half + 1 : 0, pair[1], *column++);
    }
  }

  GRANARY_FN Quad correlate(const SeriesBlock& block, const Four*& column, const Pair (&spare)[2]) const {
    Fetched<BlockCounts> counts = block.counts;
    Quad z{};
    const ScratchArray<Pair> end = stored_ + 2 * counts.full_blocks;
    GRANARY_ROLLED
    for (ScratchArray<Pair> next = stored_; next.first != end.first; next = next + 2)
      add_columns<false>(z, next, column);
    if (counts.ends_in_triangle != 0) {
      add_columns<true>(z, end, column);
    } else {
      GRANARY_UNROLL
      for (int j = 0; j < 3; ++j)
        if (static_cast<u32>(j) < model_.spare_normals) add_column(z, 0, spare[j / 2][j % 2], *column++);
    }
    return z;
  }

  static GRANARY_FN void locate_block(const SeriesBlock& block, const Quad& z, Pending (&places)[4]) {
    Fetched<Four> scale = block.scale;
    Fetched<Four> offset = block.offset;
    Quad p;
    GRANARY_UNROLL
    for (int i = 0; i < 4; ++i) p[i] = saturated_fma(z[i], scale.at[i], offset.at[i]);
    if (block.warped != 0) {
      GRANARY_UNROLL
      for (int i = 0; i < 4; ++i)
        if ((block.warped >> i & 1) != 0) p[i] = warp(p[i]);
    }
    GRANARY_UNROLL
    for (int i = 0; i < 4; ++i) hold(places[i], p[i]);
  }

  GRANARY_FN void locate_independent(const SeriesBlock* blocks, u32 index, u32 first, u32 count, Pending (*places)[4]) {
    Pair z[2 * run_length];
    const bool takes_spare = first + count > model_.normal_blocks;
    if (takes_spare) {
      z[2 * count - 2] = spare_[0];
      z[2 * count - 1] = spare_[1];
    }
    if (run_length > 1 || !takes_spare)
      series_.fill_in_sequence(index + first, run_length == 1 ? 1 : count - takes_spare, z);
    for (u32 b = 0; b < count; ++b)
      locate_block(blocks[b], {{z[2 * b][0], z[2 * b][1], z[2 * b + 1][0], z[2 * b + 1][1]}}, places[b]);
  }

  GRANARY_FN void locate_t(const SeriesBlock* blocks, const Four*& column, u32 count, Pending (*places)[4]) const {
    const TTable& table = *model_.t_table;
    Quad z[run_length];
    Place<Tile> found[run_length][4];
    for (u32 b = 0; b < count; ++b) {
      z[b] = correlate(blocks[b], column, spare_);
      GRANARY_UNROLL
      for (int i = 0; i < 4; ++i)
        if (run_length > 1) locate_t_score(found[b][i], table, z[b][i], t_scale_);
    }
    for (u32 b = 0; b < count; ++b) {
      Quad scores;
      GRANARY_UNROLL
      for (int i = 0; i < 4; ++i) {
        if (run_length == 1) locate_t_score(found[b][i], table, z[b][i], t_scale_);
        scores[i] = copysign(cubic(table.score, found[b][i]), z[b][i]);
      }
      locate_block(blocks[b], scores, places[b]);
    }
  }

  [[nodiscard]] GRANARY_FN Quad loss_costs(const SeriesBlock& block, const Pending (&places)[4]) const {
    Quad x;
    GRANARY_UNROLL
    for (int i = 0; i < 4; ++i) x[i] = read(block.tables[i], places[i]);
    if (model_.shock_loss_cost > 0) {
      GRANARY_UNROLL
      for (int i = 0; i < 4; ++i) x[i] = max(x[i], floor_);
    }
    return x;
  }

  static GRANARY_FN void add_weighted(Tile& slot, const Quad& x, Fetched<Four> weight) {
    Tile sum = slot;
    GRANARY_UNROLL
    for (int i = 0; i < 4; ++i) sum = fma(x[i], weight.at[i], sum);
    slot = sum;
  }

  GRANARY_FN void add_terms(const SeriesBlock& block, const Quad& x, ScratchArray<Tile> slots) {
    Fetched<BlockCounts> counts = block.counts;
    GRANARY_ROLLED
    for (const Term* end = term_ + counts.plain_terms; term_ != end; ++term_)
      add_weighted(slots.at(term_->slot), x, term_->weight);
    GRANARY_ROLLED
    for (const Term* end = term_ + counts.layered_terms; term_ != end; ++term_) {
      Fetched<Four> slope = term_->slope;
      Fetched<Four> intercept = term_->intercept;
      Quad used;
      GRANARY_UNROLL
      for (int i = 0; i < 4; ++i) used[i] = saturated_fma(x[i], slope.at[i], intercept.at[i]);
      add_weighted(slots.at(term_->slot), used, term_->weight);
    }
  }

  GRANARY_FN void set_nets(ScratchArray<Tile> slots) {
    GRANARY_ROLLED
    for (u32 n = 0; n < model_.net_count; ++n, ++net_) {
      Tile net = slots[net_->gross] + net_->constant;
      GRANARY_ROLLED
      for (u32 i = 0; i < net_->bands; ++i) net = add_band(net, *band_++, slots);
      slots[net_->slot] = net;
    }
  }

  const LossModel& model_;
  NormalDraws series_;
  NormalDraws common_;
  ScratchArray<Pair> stored_;
  const Term* term_;
  const NetSlot* net_;
  const RecoveryBand* band_;
  u32 spare_left_ = 0;
  Pair spare_[2]{};
  Pair shared_[2]{};  // The shock's normal and the t scale's, for this year and the next.
  Tile floor_{};
  Tile t_scale_{};
};

}  // namespace granary::GRANARY_TARGET

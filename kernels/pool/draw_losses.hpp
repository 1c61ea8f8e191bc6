#pragma once

#include "kernels/copula/t_scale.hpp"
#include "kernels/core/kernel.hpp"
#include "kernels/core/philox.hpp"
#include "kernels/pool/losses.hpp"

namespace granary::GRANARY_TARGET {

/// A tile is two registers of paths. With four series at a time, that makes eight independent chains of arithmetic
/// for a CPU, and halves the loads of tables that a GPU makes per path.
inline constexpr int tile_size = 2;
using Tile = Pack<Real, tile_size>;
using TileWords = Pack<Word, tile_size>;
using Quad = Pack<Tile, 4>;

GRANARY_FN Tile tile_of(float value) { return {{splat(value), splat(value)}}; }

GRANARY_FN Tile add_band(const Tile& total, const RecoveryBand& band, Slots<Tile> slots) {
  return fma(min(max(slots[band.slot] - band.attachment, band.low), band.high), band.amount, total);
}

/// Standard normals for a tile's paths.
class TileNormals {
 public:
  GRANARY_FN TileNormals(Stream stream, u64 first_path)
      : draws_{Draws(stream, first_path), Draws(stream, first_path + lanes)} {}

  [[nodiscard]] GRANARY_FN Quad block(u32 index) const {
    Pack<TileWords, 4> words;
    GRANARY_UNROLL
    for (int k = 0; k < tile_size; ++k) {
      const Pack<Word, 4> drawn = draws_[k].block(index);
      GRANARY_UNROLL
      for (int i = 0; i < 4; ++i) words[i][k] = drawn[i];
    }
    return normals(words);
  }

 private:
  Draws draws_[tile_size];
};

/// Draws the years of a tile's paths, one after another.
class LossDrawer {
 public:
  GRANARY_FN LossDrawer(const LossModel& model, u64 first_path, Scratch& scratch)
      : model_(model),
        series_(model.series_stream, first_path),
        common_(model.common_stream, first_path),
        stored_(scratch.take<Pair>(model.scratch_words() / 2)),
        term_(model.terms),
        net_(model.nets),
        band_(model.net_bands) {}

  GRANARY_FN void draw(u32 year, Slots<Tile> slots) {
    GRANARY_ROLLED
    for (u32 slot = 0; slot < model_.slot_count; ++slot) slots[slot] = Tile{};
    const u32 index = year * (model_.normal_blocks + 1);
    draw_spare(index + model_.normal_blocks);
    if (model_.t_table != nullptr || model_.shock_loss_cost > 0) draw_common(year);
    if (model_.factor != nullptr) store_normals(index);
    const Four* column = model_.factor;
    const SeriesBlock* block = model_.blocks;
    GRANARY_ROLLED
    for (u32 b = 0; b < model_.block_count; ++b, ++block) {
      Quad z = spare_;
      if (model_.factor != nullptr)
        z = correlate(*block, column);
      else if (b < model_.normal_blocks)
        z = series_.block(index + b);
      add_terms(*block, loss_costs(*block, z), slots);
    }
    set_nets(slots);
  }

 private:
  using Pair = Pack<Tile, 2>;  // 16 bytes on a GPU: the widest load, with no bank conflicts.

  // The one to three normals that do not fill a block come from a block that lasts as many years as it can.
  GRANARY_FN void draw_spare(u32 index) {
    const u32 count = model_.spare_normals;
    if (spare_left_ < count)
      spare_ = series_.block(index), spare_left_ = 4;
    else if (count == 1)
      spare_ = {{spare_[1], spare_[2], spare_[3], spare_[3]}};
    else
      spare_[0] = spare_[2], spare_[1] = spare_[3];
    spare_left_ -= count;
  }

  GRANARY_FN void draw_common(u32 year) {
    Pair now = next_common_;
    if (year % 2 == 0) {
      const Quad drawn = common_.block(year / 2);
      now = {{drawn[0], drawn[1]}}, next_common_ = {{drawn[2], drawn[3]}};
    }
    floor_ = select(now[0] > model_.shock_threshold, model_.shock_loss_cost, 0.F);
    if (model_.t_table != nullptr) t_scale_ = t_scale(*model_.t_table, now[1]);
  }

  GRANARY_FN void store_normals(u32 index) {
    GRANARY_ROLLED
    for (u32 b = 0; b < model_.normal_blocks; ++b) {
      const Quad drawn = series_.block(index + b);
      stored_[2 * b] = {{drawn[0], drawn[1]}};
      stored_[2 * b + 1] = {{drawn[2], drawn[3]}};
    }
  }

  static GRANARY_FN void add_column(Quad& z, const Tile& normal, const Four& column) {
    GRANARY_UNROLL
    for (int i = 0; i < 4; ++i) z[i] = fma(normal, column.at[i], z[i]);
  }

  GRANARY_FN Quad correlate(const SeriesBlock& block, const Four*& column) const {
    Quad z{};
    const Slots<Pair> end = stored_ + 2 * block.normal_blocks;
    GRANARY_ROLLED
    for (Slots<Pair> next = stored_; next.first != end.first; next = next + 2, column += 4) {
      GRANARY_UNROLL
      for (int j = 0; j < 4; ++j) add_column(z, Pair(next[j / 2])[j % 2], Four(column[j]));
    }
    if (block.normal_blocks == model_.normal_blocks) {
      GRANARY_UNROLL
      for (int j = 0; j < 3; ++j)
        if (static_cast<u32>(j) < model_.spare_normals) add_column(z, spare_[j], Four(*column++));
    }
    if (model_.t_table != nullptr) {
      GRANARY_UNROLL
      for (int i = 0; i < 4; ++i) z[i] = t_score(*model_.t_table, z[i], t_scale_);
    }
    return z;
  }

  [[nodiscard]] GRANARY_FN Quad loss_costs(const SeriesBlock& block, Quad x) const {
    const Four scale = block.scale, offset = block.offset;
    GRANARY_UNROLL
    for (int i = 0; i < 4; ++i) x[i] = saturated_fma(x[i], scale.at[i], offset.at[i]);
    if (block.warped != 0) {
      GRANARY_UNROLL
      for (int i = 0; i < 4; ++i)
        if ((block.warped >> i & 1) != 0) x[i] = warp(x[i]);
    }
    GRANARY_UNROLL
    for (int i = 0; i < 4; ++i) x[i] = interpolate(block.tables[i], x[i]);
    if (model_.shock_loss_cost > 0) {
      GRANARY_UNROLL
      for (int i = 0; i < 4; ++i) x[i] = max(x[i], floor_);
    }
    return x;
  }

  static GRANARY_FN void add_weighted(Tile& slot, const Quad& x, const Four& weight) {
    Tile sum = slot;
    GRANARY_UNROLL
    for (int i = 0; i < 4; ++i) sum = fma(x[i], weight.at[i], sum);
    slot = sum;
  }

  GRANARY_FN void add_terms(const SeriesBlock& block, const Quad& x, Slots<Tile> slots) {
    GRANARY_ROLLED
    for (const Term* end = term_ + block.plain_terms; term_ != end; ++term_)
      add_weighted(slots[term_->slot], x, Four(term_->weight));
    GRANARY_ROLLED
    for (const Term* end = term_ + block.layered_terms; term_ != end; ++term_) {
      const Four slope = term_->slope, intercept = term_->intercept;
      Quad used;
      GRANARY_UNROLL
      for (int i = 0; i < 4; ++i) used[i] = saturated_fma(x[i], slope.at[i], intercept.at[i]);
      add_weighted(slots[term_->slot], used, Four(term_->weight));
    }
  }

  GRANARY_FN void set_nets(Slots<Tile> slots) {
    GRANARY_ROLLED
    for (const NetSlot* end = net_ + model_.net_count; net_ != end; ++net_) {
      Tile net = slots[net_->gross] + net_->constant;
      GRANARY_ROLLED
      for (u32 i = 0; i < net_->bands; ++i) net = add_band(net, *band_++, slots);
      slots[net_->slot] = net;
    }
  }

  const LossModel& model_;
  TileNormals series_;
  TileNormals common_;
  Slots<Pair> stored_;
  const Term* term_;
  const NetSlot* net_;
  const RecoveryBand* band_;
  u32 spare_left_ = 0;
  Quad spare_{};
  Pair next_common_{};
  Tile floor_{};
  Tile t_scale_{};
};

}  // namespace granary::GRANARY_TARGET

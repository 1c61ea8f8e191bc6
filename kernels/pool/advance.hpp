#pragma once

#include "kernels/pool/draw_extended.hpp"
#include "kernels/pool/pool.hpp"
#include "kernels/tally/encode.hpp"

/// The stages of a tile's paths: drawing their years, and advancing the passive models on them.
namespace granary::GRANARY_TARGET {

/// Writes a tile's codes to one row after another.
class RowWriter {
 public:
  GRANARY_FN RowWriter(const Records& records, u32 first) : next_(records.codes + first), stride_(records.stride) {}

  GRANARY_FN void write(const TileWords& codes) {
    *reinterpret_cast<TileWords*>(next_) = codes;
#ifndef __CUDACC__
    // The next tile's part of the row: no hardware prefetcher follows so many rows.
    for (u32 line = 0; line < sizeof codes / 64; ++line)
      __builtin_prefetch(next_ + lanes * tile_size + 16 * line, 1, 2);
#endif
    next_ += stride_;
  }

 private:
  u32* next_;
  u32 stride_;
};

/// Where the next model's tables start.
struct ModelCursor {
  const ModelYear* year;
  const RecoveryBand* band;
};

/// One year's claims less recoveries and less their expectation, discounted.
GRANARY_FN Tile net_claims(const PoolModel& model, const ModelYear& year, ScratchArray<Tile> slots, ModelCursor& next) {
  Tile step = fma(slots[model.claims_slot], year.discount, year.constant);
  GRANARY_ROLLED
  for (u32 i = 0; i < model.bands; ++i) step = add_band(step, *next.band++, slots);
  return step;
}

GRANARY_FN void advance(const PoolKernel& kernel, const PoolModel& model, ScratchArray<Tile> slots, ModelCursor& next,
                        RowWriter& rows) {
  Pack<Wide, tile_size> total{};
  Tile peak = Tile{} - 3e38F;
  Tile at_ruin{};  // Like `survived`, it follows the years up to the first with a negative surplus, and then stays.
  TileWords survived{};
  GRANARY_ROLLED
  for (u32 t = 0; t < kernel.years; ++t, slots = slots + kernel.losses.slot_count) {
    Fetched<ModelYear> year = *next.year++;
    total = total + widen(net_claims(model, year, slots, next));
    const Tile deviation = narrow(total);
    rows.write(encode(year.axis, deviation));
    const Tile loss = deviation + year.drift;
    const auto ruined = peak > model.initial_surplus;
    at_ruin = select(ruined, at_ruin, loss);
    survived = select(ruined, survived, year.survived);
    peak = max(peak, loss);
  }
  const auto ruined = peak > model.initial_surplus;
  rows.write(select(ruined, survived, encode_count(kernel.years)));
  rows.write(select(ruined, encode(model.deficit_axis, at_ruin - model.initial_surplus), no_code));
  rows.write(encode(model.peak_axis, peak));
}

/// The peak that advance() records, to the bit, at a fraction of the cost.
GRANARY_FN void find_peak(const PoolKernel& kernel, const PoolModel& model, ScratchArray<Tile> slots, ModelCursor& next,
                          RowWriter& rows) {
  Pack<Wide, tile_size> total{};
  Tile peak = Tile{} - 3e38F;
  GRANARY_ROLLED
  for (u32 t = 0; t < kernel.years; ++t, slots = slots + kernel.losses.slot_count) {
    Fetched<ModelYear> year = *next.year++;
    total = total + widen(net_claims(model, year, slots, next));
    peak = max(peak, narrow(total) + year.drift);
  }
  rows.write(encode(model.peak_axis, peak));
}

/// Returns the slots of every year.
template <class Drawer>
GRANARY_FN ScratchArray<Tile> draw_years(const PoolKernel& kernel, Drawer&& losses, Work& work) {
  const ScratchArray<Tile> slots = work.bulk.take<Tile>(kernel.years * kernel.losses.slot_count);
  GRANARY_ROLLED
  for (u32 year = 0; year < kernel.years; ++year) losses.draw(year, slots + year * kernel.losses.slot_count);
  return slots;
}

GRANARY_FN void advance_models(const PoolKernel& kernel, ScratchArray<Tile> slots, RowWriter& rows) {
  ModelCursor next{kernel.model_years, kernel.bands};
  GRANARY_ROLLED
  for (u32 model = 0; model < kernel.model_count; ++model) {
    if (kernel.peaks_only != 0)
      find_peak(kernel, PoolModel(kernel.models[model]), slots, next, rows);
    else
      advance(kernel, PoolModel(kernel.models[model]), slots, next, rows);
  }
}

}  // namespace granary::GRANARY_TARGET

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

/// Adds up one model's claims less recoveries and less their expectation, discounted, one year after another.
class NetClaims {
 public:
  GRANARY_FN NetClaims(const PoolModel& model, const RecoveryBand* bands, ScratchArray<Tile> slots, u32 slot_count)
      : claims_slot_(model.claims_slot), bands_(model.bands), band_(bands), slots_(slots), slot_count_(slot_count) {}

  GRANARY_FN void add(Fetched<ModelYear> year) {
    Tile step = fma(slots_[claims_slot_], year.discount, year.constant);
    GRANARY_ROLLED
    for (u32 i = 0; i < bands_; ++i) step = add_band(step, *band_++, slots_);
    total_ = total_ + widen(step);
    slots_ = slots_ + slot_count_;
  }

  [[nodiscard]] GRANARY_FN Tile total() const { return narrow(total_); }

 private:
  u32 claims_slot_;
  u32 bands_;
  const RecoveryBand* band_;
  ScratchArray<Tile> slots_;
  u32 slot_count_;
  Pack<Wide, tile_size> total_{};
};

inline constexpr float below_any_loss = -3e38F;

/// What is kept of a path's discounted net losses for the closing rows.
struct RuinWatch {
  float initial_surplus;
  Tile peak;
  Tile at_ruin{};  // Like `survived`, it follows the years up to the first with a negative surplus, and then stays.
  TileWords survived{};

  GRANARY_FN void add(const ModelYear& year, const Tile& deviation) {
    Tile loss = deviation + year.drift;
    auto ruined = peak > initial_surplus;
    at_ruin = select(ruined, at_ruin, loss);
    survived = select(ruined, survived, year.survived);
    peak = max(peak, loss);
  }
};

GRANARY_FN void record_year(Fetched<ModelYear> year, const Tile& deviation, RuinWatch& watch, RowWriter& rows) {
  watch.add(year, deviation);
  rows.write(encode(year.axis, deviation));
}

/// Records a model's rows, and returns the writer for those that follow.
GRANARY_STAGE RowWriter advance(const PoolKernel& kernel, u32 index, const RecoveryBand* bands,
                                ScratchArray<Tile> slots, RowWriter rows) {
  const PoolModel model = kernel.models[index];
  const u32 years = kernel.years;
  const ModelYear* next = kernel.model_years + u64{index} * years;
  NetClaims claims(model, bands, slots, kernel.losses.slot_count);
  RuinWatch watch{model.initial_surplus, Tile{} + below_any_loss};
  // The sum runs a year ahead of the record, so that a CPU has work that does not wait for it.
  claims.add(*next);
  GRANARY_ROLLED
  for (u32 t = 1; t < years; ++t, ++next) {
    Tile deviation = claims.total();
    claims.add(next[1]);
    record_year(*next, deviation, watch, rows);
  }
  record_year(*next, claims.total(), watch, rows);
  const auto ruined = watch.peak > model.initial_surplus;
  rows.write(select(ruined, watch.survived, encode_count(years)));
  rows.write(select(ruined, encode(model.deficit_axis, watch.at_ruin - model.initial_surplus), no_code));
  rows.write(encode(model.peak_axis, watch.peak));
  return rows;
}

/// The code of the peak that advance() records, to the bit, at a fraction of the cost.
GRANARY_STAGE TileWords find_peak(const PoolKernel& kernel, u32 index, const RecoveryBand* bands,
                                  ScratchArray<Tile> slots) {
  const PoolModel model = kernel.models[index];
  const ModelYear* next = kernel.model_years + u64{index} * kernel.years;
  NetClaims claims(model, bands, slots, kernel.losses.slot_count);
  Tile peak = Tile{} + below_any_loss;
  GRANARY_ROLLED
  for (u32 t = 0; t < kernel.years; ++t) {
    Fetched<ModelYear> year = *next++;
    claims.add(year);
    peak = max(peak, claims.total() + year.drift);
  }
  return encode(model.peak_axis, peak);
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
  const RecoveryBand* bands = kernel.bands;
  GRANARY_ROLLED
  for (u32 model = 0; model < kernel.model_count; ++model) {
    if (kernel.peaks_only != 0)
      rows.write(find_peak(kernel, model, bands, slots));
    else
      rows = advance(kernel, model, bands, slots, rows);
    bands += u64{kernel.years} * kernel.models[model].bands;
  }
}

}  // namespace granary::GRANARY_TARGET

#pragma once

#include "kernels/pool/losses.hpp"
#include "kernels/tally/records.hpp"

namespace granary {

/// A model's path is followed as D, the discounted sum of its net claims less their expectation. D does not depend on
/// the premiums or the initial surplus, so it keeps its precision however large they are.
struct ModelYear {
  Axis axis;
  float discount;
  float constant;  ///< D grows by discount claims + constant + the bands, which are discounted already.
  float drift;     ///< D + drift is the discounted sum of the net losses.
  u32 survived;    ///< The code of the number of years before this one.
};

struct PoolModel {
  Axis deficit_axis;
  Axis peak_axis;
  u32 claims_slot;
  u32 bands;              ///< In each year.
  float initial_surplus;  ///< With any allowance for rounding.
};

/// A model's rows: D in each year, and then these.
enum PoolRow : u32 {
  years_survived_row,
  deficit_row,
  peak_row,  ///< The largest discounted sum of net losses: the least initial surplus with which the path survives.
  closing_rows
};

/// Draws each path's years, and advances every model of a case on them.
struct PoolKernel {
  LossModel losses;
  u32 years;
  u32 model_count;
  const PoolModel* models;
  const ModelYear* model_years;  ///< Model after model.
  const RecoveryBand* bands;     ///< Model after model, and year after year.
  u32 peaks_only;                ///< Whether each model records its peak and no other row.
  Records records;

  [[nodiscard]] GRANARY_SHARED_FN ScratchSize scratch() const {
    return {losses.scratch_words(), years * losses.slot_count};
  }
};

/// A row of the one-year kernel: slot - centre, multiplied as `kind` says.
struct YearRow {
  enum Kind : u32 {
    plain,
    product,  ///< By other - other_centre.
    tail  ///< By 1 where the code of other - other_centre lies above the bin `cut`, by `cut_share` in it, else by 0.
  };
  Axis axis;
  Axis other_axis;
  u32 slot;
  float centre;
  Kind kind;
  u32 other;
  float other_centre;
  u32 cut;
  float cut_share;
};

/// Draws one year per path, for prices and for members' shares.
struct YearKernel {
  LossModel losses;
  u32 row_count;
  const YearRow* rows;
  Records records;

  [[nodiscard]] GRANARY_SHARED_FN ScratchSize scratch() const { return {losses.scratch_words(), losses.slot_count}; }
};

}  // namespace granary

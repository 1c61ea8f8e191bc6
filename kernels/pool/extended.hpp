#pragma once

#include "kernels/copula/frailty_table.hpp"
#include "kernels/core/alias_tables.hpp"

namespace granary {

/// The ways of drawing a year that a LossModel alone does not describe. Drift is not among them: it only changes each
/// year's terms.
struct LossExtension {
  float persistence;            ///< Each normal is this times last year's,
  float renewal;                ///< plus this times a new one.
  const FrailtyTable* frailty;  ///< Null unless the copula is Gumbel's or Clayton's.
  /// Null unless years come from a year-loss table. Year after year, four loss costs for each block of series.
  const float* table_years;
  AliasTables year_choice;  ///< Without thresholds if the years are equally likely.
  u32 scratch_words;        ///< A path keeps all its normals from year to year, the spare ones as one more block.
};

/// A kernel that draws losses, compiled a second time to draw them in those ways. Studies that need none of them then
/// pay nothing for them. The kernel's fast scratch must be its drawer's alone.
template <class Kernel>
struct Extended : Kernel {
  LossExtension extension;

  [[nodiscard]] GRANARY_SHARED_FN ScratchSize scratch() const {
    return {extension.scratch_words, Kernel::scratch().bulk};
  }
};

}  // namespace granary

#pragma once

#include "kernels/copula/frailty_table.hpp"
#include "kernels/copula/t_table.hpp"
#include "kernels/tally/records.hpp"

namespace granary {

/// Draws the normal scores of an index and a yield from a copula. Row 0 records 2 band + poor, where the band counts
/// the triggers that the index has not passed, and poor is 1 for a poor yield. Rows 1 and 2 may hold the scores.
struct IndexPairs {
  Stream stream;
  float correlation;
  float complement;       ///< sqrt(1 - correlation^2)
  const TTable* t_table;  ///< Null unless the copula is t.
  /// Null unless the copula is Gumbel's or Clayton's. Their scores are of losses: the yield's is turned over, and the
  /// index's is multiplied by `index_turn`.
  const FrailtyTable* frailty;
  float index_turn;
  float direction;  ///< 1 where a low index pays, -1 where a high one does.
  u32 trigger_count;
  const float* triggers;  ///< As normal scores, times the direction.
  float poor_yield;       ///< As a normal score.
  u32 keep_scores;
  Axis score_axis;
  Records records;
};

}  // namespace granary

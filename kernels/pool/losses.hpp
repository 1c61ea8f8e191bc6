#pragma once

#include "kernels/copula/t_table.hpp"

/// The tables from which a kernel draws one year's losses. Series come in blocks of four, as Philox's words do. A year
/// ends in *slots*: amounts of money, such as a pool's claims or the subject of a cover, which the models then share.
namespace granary {

/// A block's rows of the factor span `full_blocks` blocks of normals, and then either a triangle of four more columns
/// or the spare normals.
struct alignas(16) BlockCounts {
  u32 full_blocks;
  u32 ends_in_triangle;
  u32 plain_terms;
  u32 layered_terms;
};

struct SeriesBlock {
  CubicTable tables[4];
  Four scale;  ///< With offset and warped, each series' Placement.
  Four offset;
  BlockCounts counts;
  u32 warped;  ///< One bit per series.
};

/// Adds a block's loss costs x to a slot: weight x if plain, and weight saturate(slope x + intercept) if layered.
struct Term {
  Four weight;
  Four slope;
  Four intercept;
  u32 slot;
};

/// amount clamp(slot - attachment, low, high): a treaty's recovery is a sum of these.
struct alignas(16) RecoveryBand {
  float attachment;
  float low;
  float high;
  float amount;
  u32 slot;
};

/// Sets a slot to another plus a constant and some bands: claims net of earlier treaties.
struct alignas(16) NetSlot {
  u32 slot;
  u32 gross;
  u32 bands;
  float constant;
};

/// Fixed, so that studies which differ in the factor's rank still share most of their draws.
inline constexpr u32 blocks_per_year = 1024;

struct LossModel {
  Stream series_stream;  ///< Index: year * blocks_per_year + block.
  Stream common_stream;  ///< For the shock and the t copula's scale. Index: year / 2.

  u32 block_count;
  const SeriesBlock* blocks;

  /// A year takes 4 normal_blocks + spare_normals normals: the factor's rank, or one per series if independent.
  u32 normal_blocks;
  u32 spare_normals;
  /// Null if independent. For each block of series, a Four for each column that it spans.
  const Four* factor;
  const TTable* t_table;  ///< Null unless the copula is t.

  float shock_threshold;  ///< The shock strikes where a standard normal exceeds this.
  float shock_loss_cost;  ///< 0 if there is none.

  u32 slot_count;
  u32 net_count;
  /// Year after year, in the order of use.
  const Term* terms;
  const NetSlot* nets;
  const RecoveryBand* net_bands;

  [[nodiscard]] GRANARY_SHARED_FN u32 scratch_words() const { return factor != nullptr ? 4 * normal_blocks : 0; }
};

}  // namespace granary

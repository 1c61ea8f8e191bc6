#pragma once

#include "kernels/core/kernel.hpp"
#include "kernels/core/math.hpp"
#include "kernels/pool/losses.hpp"

namespace granary::GRANARY_TARGET {

/// A tile is two registers of paths. With four series at a time, that makes eight independent chains of arithmetic
/// for a CPU, and halves the loads of tables that a GPU makes per path. AVX-512 has the registers for twice that.
#if GRANARY_LANES == 16
inline constexpr int tile_size = 4;
#elif defined(GRANARY_LANES) || defined(__CUDACC__)
inline constexpr int tile_size = 2;
#else
inline constexpr int tile_size = 1;
#endif
using Tile = Pack<Real, tile_size>;
using TileWords = Pack<Word, tile_size>;
using Pair = Pack<Tile, 2>;  // 16 bytes on a GPU: the widest load, with no bank conflicts.
using Quad = Pack<Tile, 4>;

/// A table's entry. A GPU copies it with wide loads; a CPU broadcasts each number from where it lies.
#ifdef __CUDACC__
template <class T>
using Fetched = const T;
#else
template <class T>
using Fetched = const T&;
#endif

GRANARY_FN Tile add_band(const Tile& total, const RecoveryBand& entry, ScratchArray<Tile> slots) {
  Fetched<RecoveryBand> band = entry;
  return fma(min(max(slots.at(band.slot) - band.attachment, band.low), band.high), band.amount, total);
}

}  // namespace granary::GRANARY_TARGET

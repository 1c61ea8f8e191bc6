#include "kernels/pool/pool.hpp"

#include "kernels/pool/advance.hpp"
#include "kernels/pool/draw_sobol.hpp"

namespace granary::GRANARY_TARGET {

template <>
inline constexpr u32 unroll<PoolKernel> = tile_size;
template <>
inline constexpr u32 unroll<YearKernel> = tile_size;
template <>
inline constexpr u32 unroll<SobolYearKernel> = tile_size;

template <FormOf<PoolKernel> Kernel>
GRANARY_FN void run(const Kernel& kernel, Work work) {
  const ScratchArray<Tile> slots = draw_years(kernel, drawer_for(kernel, kernel.losses, work), work);
  RowWriter rows(kernel.records, work.first);
  advance_models(kernel, slots, rows);
}

GRANARY_FN Tile multiplier(const YearRow& row, ScratchArray<Tile> slots) {
  const Tile other = slots[row.other] - row.other_centre;
  if (row.kind == YearRow::product) return other;
  const TileWords bin = encode(row.other_axis, other) >> bin_shift;
  return select(bin > row.cut, 1.F, select(bin < row.cut, 0.F, row.cut_share));
}

template <FormOf<YearKernel> Kernel>
GRANARY_FN void run(const Kernel& kernel, Work work) {
  const ScratchArray<Tile> slots = work.bulk.take<Tile>(kernel.losses.slot_count);
  drawer_for(kernel, kernel.losses, work).draw(0, slots);
  RowWriter rows(kernel.records, work.first);
  GRANARY_ROLLED
  for (u32 i = 0; i < kernel.row_count; ++i) {
    const YearRow& row = kernel.rows[i];
    Tile value = slots[row.slot] - row.centre;
    if (row.kind != YearRow::plain) value = value * multiplier(row, slots);
    rows.write(encode(row.axis, value));
  }
}

GRANARY_KERNEL(PoolKernel);
GRANARY_KERNEL(Extended<PoolKernel>);
GRANARY_KERNEL(YearKernel);
GRANARY_KERNEL(Extended<YearKernel>);
GRANARY_KERNEL(SobolYearKernel);

}  // namespace granary::GRANARY_TARGET

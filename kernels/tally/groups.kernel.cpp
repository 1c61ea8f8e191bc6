#include "kernels/core/kernel.hpp"
#include "kernels/tally/records.hpp"

namespace granary::GRANARY_TARGET {

#ifndef __CUDACC__
template <>
inline constexpr u32 unroll<GroupSums> = item_multiple / lanes;
#endif

// The value of a code, in the fraction of a unit that sums by group count in.
GRANARY_FN u64 linear(u32 code, u32 zero) {
  const u32 size = max(code, zero) - min(code, zero);
  // The size is the bits of the float 1 + |x| / unit, less those of 1: an exponent above 23 bits of fraction.
  constexpr u32 fraction_bits = 23;
  constexpr u64 one = u64{1} << fraction_bits;
  const u64 significand = one + (size & (one - 1));
  const u64 magnitude = (significand << (size >> fraction_bits) % 64) - one;
  const u64 value = magnitude >> (fraction_bits - group_fraction_bits);
  const u64 flip = 0 - static_cast<u64>(code < zero);  // Negating by this needs no branch.
  return (value ^ flip) - flip;
}

// An item sums every path_groups-th code of its row, from its own place on. So the items of one call read neighbouring
// codes, in a loop that the compiler vectorises.
GRANARY_FN void run(const GroupSums& kernel, Work work) {
  constexpr u32 width = lanes * unroll<GroupSums>;
  const Records& records = kernel.records;
  const u32 place = work.first % path_groups;
  const GroupedRow row = kernel.rows[work.first / path_groups];
  const u32* codes = records.codes + u64{row.row} * records.stride;
  u32 counts[width]{};
  u64 sums[width]{};
  for (u32 first = place; first < records.count; first += path_groups) {
    const u32* next = codes + first;
    const u32 left = records.count - first;
#ifndef __CUDACC__
    // The next call's codes: no hardware prefetcher follows strides so long.
    for (u32 i = 0; i < width && width < left; i += 16) __builtin_prefetch(next + width + i, 0, 2);
#endif
    for (u32 i = 0; i < width; ++i) {
      const u32 code = next[i];  // Rows are padded, so it can be read even beyond the last path.
      const u32 present = static_cast<u32>(i < left) & static_cast<u32>(code != no_code);
      counts[i] += present;
      sums[i] += linear(code, row.zero) & (0 - u64{present});
    }
  }
  Bin* const groups = kernel.groups + (work.first - place);
  for (u32 i = 0; i < width; ++i) {
    Bin& group = groups[(records.first_path + place + i) % path_groups];
    group = {group.count + counts[i], group.sum + sums[i]};
  }
}

GRANARY_KERNEL(GroupSums);

}  // namespace granary::GRANARY_TARGET

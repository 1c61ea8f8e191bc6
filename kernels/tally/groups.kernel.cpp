#include "kernels/core/kernel.hpp"
#include "kernels/tally/records.hpp"

namespace granary::GRANARY_TARGET {

// The value of a code, in the fraction of a unit that sums by group count in.
GRANARY_FN u64 linear(u32 code, u32 zero) {
  const u32 size = max(code, zero) - min(code, zero);
  // The size is the bits of the float 1 + |x| / unit, less those of 1: an exponent above 23 bits of fraction.
  constexpr u32 fraction_bits = 23;
  constexpr u64 one = u64{1} << fraction_bits;
  const u64 significand = one + (size & (one - 1));
  const u64 magnitude = (significand << (size >> fraction_bits)) - one;
  const u64 value = magnitude >> (fraction_bits - group_fraction_bits);
  return code < zero ? 0 - value : value;
}

GRANARY_FN void run(const GroupSums& kernel, Work work) {
  const Records& records = kernel.records;
  const GroupedRow row = kernel.rows[work.first / path_groups];
  const u32* codes = records.codes + u64{row.row} * records.stride;
  for (u32 item = work.first; item < work.first + lanes; ++item) {
    Bin group = kernel.groups[item];
    for (u32 i = (item - static_cast<u32>(records.first_path)) % path_groups; i < records.count; i += path_groups) {
      const u64 present = codes[i] != no_code;
      group.count += present;
      group.sum += present * linear(codes[i], row.zero);
    }
    kernel.groups[item] = group;
  }
}

GRANARY_KERNEL(GroupSums);

}  // namespace granary::GRANARY_TARGET

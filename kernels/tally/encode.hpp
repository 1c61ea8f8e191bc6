#pragma once

#include "kernels/core/math.hpp"
#include "kernels/tally/records.hpp"

namespace granary::GRANARY_TARGET {

/// The code of x, which is rounded to 2^-23 of unit + |x|.
template <class R>
GRANARY_FN auto encode(const Axis& axis, const R& x) {
  const auto size = bits(fma(abs(x), axis.inverse_unit, 1.F));
  // A size too large for the negative side wraps around, and is counted in the highest bin in place of the lowest.
  const auto code = select(x < 0.F, (axis.zero + one_bits) - size, size + (axis.zero - one_bits));
  return min(max(code, axis.lowest), axis.highest);
}

/// The code of a whole number on a counting axis.
template <class W>
GRANARY_FN W encode_count(const W& number) {
  return (number + 2U) << bin_shift;
}

/// Stores the codes of the paths from `first` in a row.
GRANARY_FN void record(const Records& records, u32 row, u32 first, Word codes) {
  store(records.codes + (u64{row} * records.stride + first), codes);
}

}  // namespace granary::GRANARY_TARGET

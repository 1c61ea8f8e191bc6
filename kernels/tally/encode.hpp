#pragma once

#include "kernels/core/math.hpp"
#include "kernels/tally/records.hpp"

namespace granary::GRANARY_TARGET {

/// zero + distance where x is positive, and zero - distance where it is negative. `size` is one_bits + distance, and
/// the distance is 0 where x is.
template <class W, class R>
GRANARY_FN W on_side_of(const R& x, const W& size, u32 zero) {
#if GRANARY_LANES == 8
  if constexpr (std::is_same_v<R, Real>) {
    return recast<Word>(_mm256_sign_epi32(recast<Register>(size - one_bits), recast<Register>(x))) + zero;
  } else if constexpr (pack_size<R> > 0) {
    W code;
    GRANARY_UNROLL
    for (int i = 0; i < pack_size<R>; ++i) code[i] = on_side_of(x[i], size[i], zero);
    return code;
  }
#endif
  return select(x < 0.F, (zero + one_bits) - size, size + (zero - one_bits));
}

/// The code of x, which is rounded to 2^-23 of unit + |x|.
template <class R>
GRANARY_FN auto encode(const Axis& axis, const R& x) {
  auto size = bits(fma(abs(x), axis.inverse_unit, 1.F));
  // A size too large for the negative side wraps around, and is counted in the highest bin in place of the lowest.
  return min(max(on_side_of(x, size, axis.zero), axis.lowest), axis.highest);
}

/// The code of a whole number on a counting_axis(), whose 0 is in bin 2, after the unused bin and the guard.
template <class W>
GRANARY_FN W encode_count(const W& number) {
  return (number + 2U) << bin_shift;
}

/// Stores the codes of the paths from `first` in a row.
GRANARY_FN void record(const Records& records, u32 row, u32 first, Word codes) {
  store(records.codes + (u64{row} * records.stride + first), codes);
}

}  // namespace granary::GRANARY_TARGET

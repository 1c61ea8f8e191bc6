#pragma once

#include <arm_neon.h>

#include "kernels/core/lanes_vector.hpp"

/// What lanes_vector.hpp leaves to NEON, which every 64-bit ARM has. Include kernels/core/lanes.hpp, not this.
namespace granary::GRANARY_TARGET {

GRANARY_FN Real fused(Real a, Real b, Real c) { return vfmaq_f32(c, a, b); }
GRANARY_FN Real sqrt(Real x) { return vsqrtq_f32(x); }
// The forms that pass over a NaN, as a GPU's do.
GRANARY_FN Real lesser(Real a, Real b) { return vminnmq_f32(a, b); }
GRANARY_FN Real greater(Real a, Real b) { return vmaxnmq_f32(a, b); }
GRANARY_FN Word lesser(Word a, Word b) { return vminq_u32(a, b); }
GRANARY_FN Word greater(Word a, Word b) { return vmaxq_u32(a, b); }
GRANARY_FN bool any(Mask mask) { return vmaxvq_u32(recast<Word>(mask)) != 0; }
GRANARY_FN Word lane_index() { return Word{0, 1, 2, 3}; }
GRANARY_FN Wide widen(Real x) { return {vcvt_f64_f32(vget_low_f32(x)), vcvt_high_f64_f32(x)}; }
GRANARY_FN Real narrow(Wide x) { return vcvt_high_f32_f64(vcvt_f32_f64(x.low), x.high); }

/// NEON splits products into their halves as cheaply in the plain order, so no lanes are swapped.
GRANARY_FN Word swap_middle(Word x) { return x; }

template <class B>
GRANARY_FN Product multiply_swapping(Word a, B b) {
  const Word factor = spread(b);
  const auto first_two = recast<Word>(vmull_u32(vget_low_u32(a), vget_low_u32(factor)));
  const auto last_two = recast<Word>(vmull_high_u32(a, factor));
  return {vuzp2q_u32(first_two, last_two), vuzp1q_u32(first_two, last_two)};
}

}  // namespace granary::GRANARY_TARGET

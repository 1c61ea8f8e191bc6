#pragma once

#include <type_traits>

#include "kernels/core/shared.hpp"

/// The operations of lanes_scalar.hpp on vector registers, as far as they are alike on every CPU. Include
/// kernels/core/lanes.hpp, not this.
namespace granary::GRANARY_TARGET {

inline constexpr u32 lanes = GRANARY_LANES;
using Real = float __attribute__((vector_size(4 * lanes)));
using Word = u32 __attribute__((vector_size(4 * lanes)));
using Mask = i32 __attribute__((vector_size(4 * lanes)));
using Longs = u64 __attribute__((vector_size(4 * lanes)));
using Doubles = double __attribute__((vector_size(4 * lanes)));

struct Wide {
  Doubles low;
  Doubles high;
};
GRANARY_FN Wide operator+(Wide a, Wide b) { return {a.low + b.low, a.high + b.high}; }
GRANARY_FN Wide operator*(Wide a, Wide b) { return {a.low * b.low, a.high * b.high}; }
GRANARY_FN Wide operator*(Wide a, double b) { return {a.low * b, a.high * b}; }

template <class To, class From>
GRANARY_FN To recast(From value) {
  return __builtin_bit_cast(To, value);
}

struct Product {
  Word high;
  Word low;
};

// What lanes_x86.hpp and lanes_neon.hpp each define, besides sqrt, any, lane_index, widen and narrow.
GRANARY_FN Real fused(Real a, Real b, Real c);
GRANARY_FN Real lesser(Real a, Real b);
GRANARY_FN Real greater(Real a, Real b);
GRANARY_FN Word lesser(Word a, Word b);
GRANARY_FN Word greater(Word a, Word b);
/// The full products, in the order of lanes that is cheapest. `b` is a Word or a u32.
template <class B>
GRANARY_FN Product multiply_swapping(Word a, B b);
/// Takes lanes from the plain order to that one, or back.
GRANARY_FN Word swap_middle(Word x);

// Scalars may stand for any operand, as long as one operand is a vector.
template <class... T>
concept Reals = (std::is_same_v<T, Real> || ...) && ((std::is_same_v<T, Real> || std::is_same_v<T, float>) && ...);
template <class... T>
concept Words = (std::is_same_v<T, Word> || ...) && ((std::is_same_v<T, Word> || std::is_same_v<T, u32>) && ...);

GRANARY_FN Real spread(Real x) { return x; }
GRANARY_FN Real spread(float x) { return x - Real{}; }
GRANARY_FN Word spread(Word x) { return x; }
GRANARY_FN Word spread(u32 x) { return x + Word{}; }

GRANARY_FN Word bits(Real x) { return recast<Word>(x); }
GRANARY_FN Real from_bits(Word x) { return recast<Real>(x); }
GRANARY_FN Real abs(Real x) { return from_bits(bits(x) & 0x7FFFFFFFU); }
GRANARY_FN Real copysign(Real size, Real sign) { return from_bits(bits(abs(size)) | (bits(sign) & 0x80000000U)); }
GRANARY_FN Real sign_as(Real size, Real sign) { return from_bits(bits(size) | (bits(sign) & 0x80000000U)); }
GRANARY_FN Real to_real(Word word) { return __builtin_convertvector(recast<Mask>(word), Real); }
GRANARY_FN Word truncate(Real x) { return recast<Word>(__builtin_convertvector(x, Mask)); }

template <class A, class B, class C>
  requires Reals<A, B, C>
GRANARY_FN Real fma(A a, B b, C c) {
  return fused(spread(a), spread(b), spread(c));
}

template <class A, class B>
  requires Reals<A, B> || Words<A, B>
GRANARY_FN auto min(A a, B b) {
  return lesser(spread(a), spread(b));
}

template <class A, class B>
  requires Reals<A, B> || Words<A, B>
GRANARY_FN auto max(A a, B b) {
  return greater(spread(a), spread(b));
}

template <class A, class B, class C>
  requires Reals<A, B, C>
GRANARY_FN Real saturated_fma(A a, B b, C c) {
  return min(max(fma(a, b, c), 0.F), 1.F);
}

template <class A, class B>
  requires Reals<Real, A, B> || Words<Word, A, B>
GRANARY_FN auto select(Mask mask, A yes, B no) {
  return mask ? spread(yes) : spread(no);
}

template <class A, class B>
  requires Words<A, B>
GRANARY_FN Word multiply_high(A a, B b) {
  return swap_middle(multiply_swapping(spread(a), b).high);
}

GRANARY_FN float lane(Real value, u32 index) { return value[index]; }
GRANARY_FN u32 lane(Word value, u32 index) { return value[index]; }
GRANARY_FN void set_lane(Real& value, u32 index, float to) { value[index] = to; }
GRANARY_FN void set_lane(Word& value, u32 index, u32 to) { value[index] = to; }

}  // namespace granary::GRANARY_TARGET

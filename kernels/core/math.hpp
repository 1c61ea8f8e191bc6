#pragma once

#include "kernels/core/pack.hpp"

/// Functions that give the same bits on every target, as the C library's do not. Each takes a float, a Real or a Pack.
///
/// Each polynomial is a power series, named where it is used, whose coefficients are moved a little to spread the error
/// over the whole range. They are part of every digest, so they stay as they are. tests/kernels checks the errors.
namespace granary::GRANARY_TARGET {

inline constexpr u32 one_bits = 0x3F800000;
inline constexpr u32 root_half_bits = 0x3F3504F3;  ///< Of sqrt(1/2).
inline constexpr u32 exponent_mask = 0xFF800000;
inline constexpr u32 fraction_mask = ~exponent_mask;
/// Adding this rounds a number below 2^22 to an integer, which then stands in the low bits.
inline constexpr float round_shift = 12582912.F;

/// c0 + c1 x + c2 x^2 + ...
template <class R, class... Rest>
GRANARY_FN R polynomial(const R& x, float c0, float c1, Rest... rest) {
  if constexpr (sizeof...(rest) == 0)
    return fma(x, c1, c0);
  else
    return fma(x, polynomial(x, c1, rest...), c0);
}

/// For positive, normal x. Relative error below 2e-7.
template <class R>
GRANARY_FN R log(const R& x) {
  // x = 2^n (1 + f), with 1 + f from sqrt(1/2) to sqrt(2). `exponent` is n 2^23.
  const auto exponent = (bits(x) - root_half_bits) & exponent_mask;
  const R f = from_bits(bits(x) - exponent) - 1.F;
  // (ln(1 + f) - f) / f^2 = -1/2 + f/3 - f^2/4 + ...
  const R tail = polynomial(f, -0.499999911F, 0.333339512F, -0.250017554F, 0.199620679F, -0.165704951F, 0.149180025F,
                            -0.14307642F, 0.0873491168F);
  constexpr float ln2 = 0.693147181F;
  return fma(to_real(exponent), ln2 * 0x1p-23F, fma(f * f, tail, f));
}

/// x is clamped to [-87, 88]. Relative error below 2e-7.
template <class R>
GRANARY_FN R exp(const R& unclamped) {
  const R x = min(max(unclamped, -87.F), 88.F);
  // x = n ln 2 + r. Cody and Waite split ln 2 into a part with few bits, whose product with n is exact, and the rest.
  constexpr float inverse_ln2 = 1.44269504F;
  constexpr float ln2_high = 0.693359375F;
  constexpr float ln2_low = -2.12194440e-4F;
  const R shifted = fma(x, inverse_ln2, round_shift);
  const R n = shifted - round_shift;
  const R r = fma(n, -ln2_low, fma(n, -ln2_high, x));
  // (exp(r) - 1 - r) / r^2 = 1/2 + r/6 + r^2/24 + ...
  const R tail = polynomial(r, 0.49999994F, 0.166665152F, 0.041668456F, 0.0083694132F, 0.00138131692F);
  const R exp_r = fma(r * r, tail, r) + 1.F;
  return from_bits(bits(exp_r) + (bits(shifted) << 23));  // Adding n to the exponent multiplies by 2^n.
}

/// A uniform from 2^-32 to 1 - 2^-24: never 0 or 1, and finer near 0.
template <class W>
GRANARY_FN auto uniform(const W& word) {
  return min(fma(to_real(word >> 1), 0x1p-31F, 0x1p-32F), 1.F - 0x1p-24F);
}

/// A standard exponential, up to 22.18.
template <class W>
GRANARY_FN auto exponential(const W& word) {
  return 0.F - log(uniform(word));
}

/// -2^23 log2|u|, where u is the word as a signed fraction: the square of a Box-Muller radius, but for a factor.
template <class W>
GRANARY_FN auto squared_radius(const W& word) {
  const auto u = bits(abs(fma(to_real(word), 0x1p-31F, 0x1p-32F)));
  // |u| = 2^-n (1 + f), with 1 + f from sqrt(1/2) to sqrt(2). `exponent` is n 2^23.
  const auto exponent = (root_half_bits + fraction_mask - u) & exponent_mask;
  const auto f = from_bits(u + exponent) - 1.F;
  // -2^23 log2(1 + f) / f = -(2^23 / ln 2) (1 - f/2 + f^2/3 - ...), where 2^23 / ln 2 is 12,102,203.
  const auto slope =
      polynomial(f, -12102215.F, 6051236.5F, -4031789.25F, 3014626.F, -2480511.75F, 2259244.F, -1439703.5F);
  return fma(f, slope, to_real(exponent));
}

/// The point at that radius, with the radial word's sign, and at the angle t pi / 2, for t in [-1, 1]. The radius's
/// missing factor, sqrt(2 ln 2 / 2^23), is in the coefficients.
template <class R, class W>
GRANARY_FN Pack<R, 2> on_circle(const R& squared, const W& radial, const R& t) {
  const R size = sqrt(squared);
  const R tt = t * t;
  // The series of cos(t pi / 2) and sin(t pi / 2) / t, each times that factor, which is 0.00040652.
  const R cosine = polynomial(tt, 0.00040652079F, -0.000501524017F, 0.000103114304F, -8.45995146e-06F, 3.48871595e-07F);
  const R sine = t * polynomial(tt, 0.000638560916F, -0.000262582354F, 3.23186614e-05F, -1.77690288e-06F);
  const R radius = sign_as(size, from_bits(radial));
  return {{radius * cosine, radius * sine}};
}

/// Two independent standard normals by Box and Muller's method, each within 1e-5 of the exact transform of its words
/// and below 6.661 in size.
template <class W>
GRANARY_FN auto normal_pair(const W& radial, const W& angular) {
  return on_circle(squared_radius(radial), radial, to_real(angular) * 0x1p-31F);
}

/// Four standard normals from one Philox block: the pairs of words 0 and 1, and of words 2 and 3.
template <class W>
GRANARY_FN auto normals(const Pack<W, 4>& words) {
  const auto squared = squared_radius(Pack<W, 2>{{words[0], words[2]}});
  const auto first = on_circle(squared[0], words[0], to_real(words[1]) * 0x1p-31F);
  const auto second = on_circle(squared[1], words[2], to_real(words[3]) * 0x1p-31F);
  return Pack<decltype(to_real(words[0])), 4>{{first[0], first[1], second[0], second[1]}};
}

}  // namespace granary::GRANARY_TARGET

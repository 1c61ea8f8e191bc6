#pragma once

/// Include this before Boost.Math's special functions.
///
/// Boost's gamma and beta functions rest on Lanczos's sum, a ratio of two polynomials. On x86 it adds their terms in
/// one order, and elsewhere in another, which changes the last bits of a price and can change a digest. This overload
/// of the function that it calls gives every processor the order of x86.
#ifndef __SSE2__

#ifdef BOOST_MATH_SPECIAL_FUNCTIONS_LANCZOS
#error "Boost.Math was included first, and will not see this overload"
#endif

#include <boost/math/tools/rational.hpp>
#include <cstdint>

namespace boost::math::tools {

inline double evaluate_rational(const double (&numerator)[13], const std::uint32_t (&denominator)[13],
                                const double& x) {
  constexpr double overflows_above = 4e25;  // Where x^12 nears the largest double.
  if (x > overflows_above) return evaluate_rational(&numerator[0], &denominator[0], x, 13);
  // Horner's rule in x^2, for the even and the odd powers apart.
  const auto polynomial = [x](const auto& coefficients) {
    const double x_squared = x * x;
    double even = coefficients[12];
    double odd = coefficients[11];
    for (int power = 10; power >= 0; power -= 2) even = even * x_squared + coefficients[power];
    for (int power = 9; power >= 1; power -= 2) odd = odd * x_squared + coefficients[power];
    return even + odd * x;
  };
  return polynomial(numerator) / polynomial(denominator);
}

}  // namespace boost::math::tools

#endif

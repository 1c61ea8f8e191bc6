#pragma once

#include "kernels/copula/frailty_table.hpp"
#include "kernels/core/lookup.hpp"

namespace granary::GRANARY_TARGET {

/// The term that all variables of one draw share, from two standard normals of its own.
template <class R>
GRANARY_FN R shared_frailty(const FrailtyTable& table, const R& first, const R& second) {
  return evaluate(table.shared[0], first) + evaluate(table.shared[1], second);
}

/// ln(1 + e^x)
template <class R>
GRANARY_FN R soft_positive_part(const R& x) {
  const R small = exp(0.F - abs(x));
  // Adding 1 would round away the digits of a very small number, so its logarithm comes from the series.
  const R series = small * polynomial(small, 1.F, -1.F / 2, 1.F / 3, -1.F / 4);
  return max(x, 0.F) + select(small < 1.F / 32, series, log(small + 1.F));
}

/// A variable's normal score, from a standard normal of its own and the draw's shared term.
template <class R>
GRANARY_FN R frailty_score(const FrailtyTable& table, const R& normal, const R& shared) {
  const R sum = evaluate(table.own, normal) + shared;
  return evaluate(table.score, table.softened != 0 ? log(soft_positive_part(sum)) : sum);
}

}  // namespace granary::GRANARY_TARGET

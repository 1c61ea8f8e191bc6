#pragma once

#include "kernels/copula/t_table.hpp"
#include "kernels/core/lookup.hpp"

namespace granary::GRANARY_TARGET {

/// The factor that all variates of one draw share, from a standard normal of its own.
template <class R>
GRANARY_FN R t_scale(const TTable& table, const R& normal) {
  return exp(evaluate(table.log_scale, normal));
}

/// The normal score of the t variate that a correlated normal z and the draw's scale make.
template <class R>
GRANARY_FN R t_score(const TTable& table, const R& z, const R& scale) {
  const auto place = bits(min(fma(abs(z), scale, 1.F), table.largest)) - one_bits;
  const R position = to_real(place & ((1U << table.shift) - 1)) * table.position_unit;
  return copysign(cubic(table.score, place >> table.shift, position), z);
}

}  // namespace granary::GRANARY_TARGET

#pragma once

#include "kernels/copula/t_table.hpp"
#include "kernels/core/lookup.hpp"

namespace granary::GRANARY_TARGET {

/// The factor that all variates of one draw share, from a standard normal of its own.
template <class R>
GRANARY_FN R t_scale(const TTable& table, const R& normal) {
  return exp(evaluate(table.log_scale, normal));
}

/// Where the t variate that a correlated normal z and the draw's scale make falls in the table of scores.
template <class R>
GRANARY_FN void locate_t_score(Place<R>& place, const TTable& table, const R& z, const R& scale) {
  const auto above_one = bits(min(fma(abs(z), scale, 1.F), table.largest)) - one_bits;
  locate(place, above_one >> table.shift, 0, to_real(above_one & ((1U << table.shift) - 1)) * table.position_unit);
}

/// The normal score of that variate.
template <class R>
GRANARY_FN R t_score(const TTable& table, const R& z, const R& scale) {
  Place<R> place;
  locate_t_score(place, table, z, scale);
  return copysign(cubic(table.score, place), z);
}

}  // namespace granary::GRANARY_TARGET

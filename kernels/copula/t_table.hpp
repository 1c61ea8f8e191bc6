#pragma once

#include "kernels/core/table.hpp"

namespace granary {

/// What turns correlated normals into the normal scores of a t copula, so that margins need one table for both copulas.
struct TTable {
  /// From a standard normal to ln(stretch sqrt(df / chi-squared)).
  Curve log_scale;
  /// From y = 1 + stretch |t| to the normal score of |t|. The bits of y, less those of 1, give the segment above
  /// `shift` and the position within it below.
  CubicTable score;
  u32 shift;
  float position_unit;  ///< 2^-shift
  float largest;        ///< The largest y that the table holds.
};

}  // namespace granary

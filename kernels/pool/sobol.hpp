#pragma once

#include "kernels/pool/extended.hpp"
#include "kernels/pool/pool.hpp"

namespace granary {

inline constexpr u32 sobol_bits = 32;

/// What a year is drawn from. The two shared variables make a frailty, or choose a year of a table.
enum SobolVariable : u32 {
  shock_variable,
  t_scale_variable,
  first_shared_variable,
  second_shared_variable,
  first_normal_variable
};

struct SobolPoints {
  /// Variable after variable, its sobol_bits direction numbers. Their bits are reversed: the lowest is worth a half.
  const u32* directions;
  /// The size of the standard normal that is exceeded with the chance p, as a function of sqrt(-2 ln p).
  const Curve* normal_size;
};

/// A path's high word names a scramble, and its low word a point.
GRANARY_SHARED_FN constexpr u64 first_path_of_scramble(u64 scramble) { return scramble << 32; }

/// The one-year kernel, on scrambled Sobol points.
struct SobolYearKernel : Extended<YearKernel> {
  SobolPoints points;
};

}  // namespace granary

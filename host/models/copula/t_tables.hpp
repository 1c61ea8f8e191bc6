#pragma once

#include "kernels/copula/t_table.hpp"

namespace granary {

/// From this many degrees of freedom on, a t copula equals the Gaussian to the precision of a float. Use that instead.
inline constexpr double gaussian_df = 1e7;

/// For df from 1 to gaussian_df.
TTable tabulate_t(double df);

}  // namespace granary

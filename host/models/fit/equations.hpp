#pragma once

#include <array>
#include <span>

/// The likelihood equations of the two-parameter families. Each has one solution if the sample is not constant.
namespace granary::fit {

using Pair = std::array<double, 2>;

/// Location and scale.
Pair solve_normal(std::span<const double> values);
Pair solve_logistic(std::span<const double> values);
Pair solve_gumbel(std::span<const double> values);

/// Shape and scale, from values above 0.
Pair solve_gamma(std::span<const double> values);

/// Alpha and beta, from values strictly between 0 and 1.
Pair solve_beta(std::span<const double> values);

}  // namespace granary::fit

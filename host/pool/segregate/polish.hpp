#pragma once

#include "host/pool/segregate/problem.hpp"

namespace granary::segregate {

/// The most units among which polished() looks for a pair to flip.
inline constexpr std::size_t most_flip_candidates = 192;

/// Local search: flips the best unit or pair of units until none helps, first to enter the band and then to lower the
/// variance. Pairs are drawn from the units that are nearest to being worth a flip at `price` (see Relaxation).
Choice polished(const Problem& problem, Choice choice, double price);

}  // namespace granary::segregate

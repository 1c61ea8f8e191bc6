#pragma once

#include "host/pool/segregate/problem.hpp"

namespace granary::segregate {

/// Local search: flips the best unit or pair of units until none helps, first to enter the band and then to lower the
/// variance. Pairs are drawn from the units that are nearest to being worth a flip at `price` (see Relaxation).
Choice polished(const Problem& problem, Choice choice, double price);

}  // namespace granary::segregate

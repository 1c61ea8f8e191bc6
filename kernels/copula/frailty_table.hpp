#pragma once

#include "kernels/core/table.hpp"

namespace granary {

/// What turns independent normals into the normal scores of a Gumbel or Clayton copula. Each variable adds a term of
/// its own to one that all share, the logarithm of the frailty. host/models/copula/frailty.hpp gives the formulas.
struct FrailtyTable {
  Curve own;
  Curve shared[2];  ///< Each takes a normal, and the two add up.
  Curve score;      ///< Of the sum x, or if `softened` of ln(ln(1 + e^x)), which a table follows better.
  u32 softened;
};

}  // namespace granary

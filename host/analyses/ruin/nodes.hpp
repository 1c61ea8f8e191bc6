#pragma once

#include "host/analyses/ruin/cumulant.hpp"

namespace granary::ruin {

/// The cumulant function of w'X under a copula, as a sum over nodes in the space of its independent normals: a
/// trapezoid rule in up to three dimensions, and quasi-random points in more.
Cumulant copula_cumulant(const Innovations& law, const std::vector<double>& weights);

}  // namespace granary::ruin

#pragma once

#include "host/models/fit/family.hpp"
#include "host/models/fit/fit.hpp"

/// Families with an edge that moves. Once the edge is fixed the other parameters have one best value, so the whole
/// likelihood is a curve in one variable, and is searched from end to end. The samples are not constant.
namespace granary::fit {

Estimated estimate_threshold(const Family& family, std::span<const double> values);
Estimated estimate_gev(std::span<const double> values);
/// From values that are not negative.
Estimated estimate_gpd(std::span<const double> values);

}  // namespace granary::fit

#pragma once

#include <span>

#include "host/pool/simulation/loss_tables.hpp"

namespace granary::pool {

/// The same law of one year's losses, to be drawn from Sobol points. Those are most even in their first dimensions, so
/// these go to what moves the case's total loss most.
LossTables with_sobol_points(LossTables tables, std::span<const Series> series);

}  // namespace granary::pool

#pragma once

#include "kernels/core/shared.hpp"

namespace granary::rank {

/// The numbers of this analysis's random streams. Stored digests depend on them.
enum Purpose : u32 { folds_purpose, clusters_purpose, resamples_purpose };

}  // namespace granary::rank

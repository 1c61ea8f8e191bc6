#pragma once

#include "host/pool/simulation/priced_outcome.hpp"

namespace granary::pool {

/// Warns where a managed fund's capital does not exist or may not be the least, and where the verdict of a recovery
/// test lies within the simulation's error.
void note_fund(const PricedOutcome& priced, Notes& notes);

}  // namespace granary::pool

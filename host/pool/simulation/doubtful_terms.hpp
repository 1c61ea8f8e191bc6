#pragma once

#include "host/base/core/notes.hpp"
#include "host/pool/simulation/contract.hpp"

namespace granary::pool {

/// Warns of priced terms that can be simulated, but are hardly what was meant: a layer that pays for a loss which
/// another treaty pays too, or one that no loss reaches.
void note_doubtful_terms(const Contract& contract, Notes& notes);

}  // namespace granary::pool

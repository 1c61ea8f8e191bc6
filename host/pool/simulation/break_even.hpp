#pragma once

#include "host/pool/simulation/contract.hpp"
#include "host/pool/simulation/loss_tables.hpp"

/// Some terms leave a surplus of exactly 0 over a whole range of losses, as ceding everything does. That is not ruin,
/// but the least error would make it so. Such terms are found by settling years in which all series fare alike.
namespace granary::pool {

/// How far the kernel's rounding can move one year's net loss.
double rounding_in(const Contract& contract, const LossTables& tables, int year);

/// How far below 0 the kernel's rounding can take such a surplus, discounted to the start. 0 for all other terms.
double rounding_allowance(const Contract& contract, const LossTables& tables, const Simulation& simulation);

/// Where covers at no brokerage take all of a pool's claims, their prices must add up to the expected claims. This
/// removes the error by which sampled ones miss that, if the pool has nothing else to absorb it.
void balance_full_cover(Contract& contract, const LossTables& tables);

}  // namespace granary::pool

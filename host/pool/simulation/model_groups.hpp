#pragma once

#include "host/pool/simulation/contract.hpp"
#include "host/pool/simulation/loss_tables.hpp"

namespace granary::pool {

/// Positions among a case's contracts.
using ModelGroup = std::vector<std::size_t>;

/// Parts a case's contracts into groups to be simulated one after another, which changes no draw. Thousands of regions'
/// own funds then need the memory of a few hundred, and each group draws only the series that it holds. Any case that a
/// study file can hold is one group, in order.
std::vector<ModelGroup> model_groups(std::span<const Contract> contracts, const LossTables& tables);

}  // namespace granary::pool

#pragma once

#include "host/engine/tally/simulator.hpp"
#include "host/pool/simulation/contract.hpp"
#include "host/pool/simulation/loss_tables.hpp"
#include "host/pool/simulation/prepare.hpp"

namespace granary::pool {

/// Sets each position's attachment and priced mean, from closed forms.
void price_positions(const Case& owner, const std::vector<LossCost>& laws, Contract& contract);

/// Sets each position's true mean and spread.
void measure_positions(const Case& owner, const std::vector<LossCost>& laws, Contract& contract);

void set_moment_limit(const std::vector<LossCost>& laws, Contract& contract);

/// Whether two models of a case have the same positions, and so the same prices for them.
bool take_the_same_layers(const Model& a, const Model& b);

/// Sets every treaty's attachment and yearly figures: from closed forms where its subject is one series or its recovery
/// is linear, and otherwise from the pricing pass, which runs once for each order that needs it.
void price_treaties(const Case& owner, const Simulation& simulation, const std::vector<LossCost>& laws,
                    const LossTables& tables, std::vector<Contract>& contracts, PriceErrors errors, Machine& machine,
                    const Progress& progress);

/// Gives a contract the attachments and pure prices of another. Throws InputError unless both have the same layers.
void hold_prices(const Contract& quoted, Contract& contract);

}  // namespace granary::pool

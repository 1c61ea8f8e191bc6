#pragma once

#include "host/engine/device/machine.hpp"
#include "host/pool/simulation/contract.hpp"
#include "host/pool/simulation/loss_tables.hpp"

namespace granary::pool {

/// How a fund fares when it is restarted from a bad surplus. The errors count in that of the start.
struct Recovery {
  Estimate start;
  Estimate mean_years;
  Estimate within;  ///< The share of the paths that recover within RecoveryTest::within_years.
  Estimate never;   ///< The share that have not recovered by the horizon.
  double passed = absent;
};

struct Restart {
  Estimate surplus;
  u64 paths = 0;
};

/// Runs the simulation's recovery test, or the default one, on a random stream of its own.
Recovery test_recovery(const Contract& contract, const LossTables& losses, const Simulation& simulation,
                       const Restart& restart, Machine& machine);

}  // namespace granary::pool

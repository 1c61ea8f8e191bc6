#pragma once

#include "host/pool/simulation/contract.hpp"

/// A figure's error due to simulated prices comes from running its model again with those prices moved.
namespace granary::pool {

/// Prices move by this many standard errors: enough to turn the fate of many paths, and little enough to stay linear.
inline constexpr double errors_moved = 3;

/// One way of moving a contract's prices: so many errors for each treaty, and the direction of that error by block.
struct Move {
  std::vector<double> errors;
  std::vector<double> direction;
};

std::vector<Move> moves_for(const Contract& contract);

/// `sign` is 1 or -1.
Contract varied(Contract contract, const Move& move, double sign);

}  // namespace granary::pool

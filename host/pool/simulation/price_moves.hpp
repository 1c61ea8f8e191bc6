#pragma once

#include "host/pool/simulation/contract.hpp"

/// A figure's error due to simulated prices comes from running its model again with those prices moved.
namespace granary::pool {

/// Prices move by this many standard errors, and no further. Within a layer many paths have the same surplus, so a
/// figure can jump as a price passes some value, and a wider move would spread that jump too thinly.
inline constexpr double errors_moved = 1;

/// The standard error of a layer's attachment: 0 unless it was found from a ler, on the pricing draws.
double attachment_error(const PlacedTreaty& treaty);

/// One way of moving a contract's prices: so many errors for each treaty, and the direction of that error by block.
struct Move {
  std::vector<double> errors;
  std::vector<double> direction;
};

std::vector<Move> moves_for(const Contract& contract);

/// `sign` is 1 or -1.
Contract varied(Contract contract, const Move& move, double sign);

}  // namespace granary::pool

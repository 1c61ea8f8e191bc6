#pragma once

#include "host/pool/simulation/contract.hpp"

/// A figure's error due to simulated prices comes from running its model again with those prices moved.
namespace granary::pool {

/// The standard error of a layer's attachment: 0 unless it was found from a ler, on the pricing draws.
double attachment_error(const PlacedTreaty& treaty);

/// One way in which a contract's prices are moved.
struct PriceMove {
  std::size_t above;  ///< The position of the contract with its prices moved up. The one moved down follows it.
  /// The pricing error, by block of the pricing pass, that a difference of 1 between the two stands for.
  std::vector<double> weights;
};

/// Appends the contract to `varied` with its sampled prices moved each way. A contract with none adds nothing.
std::vector<PriceMove> add_moved_prices(const Contract& contract, std::vector<Contract>& varied);

}  // namespace granary::pool

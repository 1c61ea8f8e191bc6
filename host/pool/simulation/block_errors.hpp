#pragma once

#include "host/pool/simulation/subject_law.hpp"

/// What the blocks of the pricing pass say of a price's error. The first year's blocks stand for every year's, since
/// all years are priced on the same draws.
namespace granary::pool {

/// The first year's subject in one block.
struct BlockLaw {
  SubjectLaw law;
  double draws;
};

/// See PlacedTreaty::error_direction.
std::vector<double> error_direction(const PlacedTreaty& treaty, const std::vector<BlockLaw>& blocks);

/// Sobol points are not independent, but their scrambles are. This replaces a treaty's errors, which were worked out as
/// if for independent draws, by those that the scrambles show. One scramble alone shows none, and changes nothing.
void take_errors_from_scrambles(PlacedTreaty& treaty, const std::vector<BlockLaw>& scrambles);

}  // namespace granary::pool

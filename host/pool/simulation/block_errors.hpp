#pragma once

#include "host/pool/simulation/subject_law.hpp"

/// What the blocks of a one-year pass say of an estimate's error. For a price, the first year's blocks stand for every
/// year's, since all years are priced on the same draws.
namespace granary::pool {

/// A figure as one block of draws gives it.
struct BlockFigure {
  double value;
  double draws;
};

/// The standard error of a figure's mean over blocks, which may differ in size. Each value is the block's deviation
/// from what all the draws give. Absent for a single block.
double error_of_deviations(std::span<const BlockFigure> deviations);

/// The first year's subject in one block.
struct BlockLaw {
  SubjectLaw law;
  double draws;
};

/// A treaty's expected recovery in each block, with its offset.
std::vector<BlockFigure> block_recoveries(const PlacedTreaty& treaty, std::span<const BlockLaw> blocks);

/// See PlacedTreaty::error_direction.
std::vector<double> error_direction(const PlacedTreaty& treaty, std::span<const BlockFigure> recoveries);

/// Sobol points are not independent, but their scrambles are. This replaces a treaty's errors, which were worked out as
/// if for independent draws, by those that the scrambles show. One scramble alone shows none, and changes nothing.
void take_errors_from_scrambles(PlacedTreaty& treaty, std::span<const BlockLaw> scrambles,
                                std::span<const BlockFigure> recoveries);

}  // namespace granary::pool

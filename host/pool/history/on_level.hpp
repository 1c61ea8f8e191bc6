#pragma once

#include <span>

#include "host/pool/history/history.hpp"

/// On-levelling: bringing past years to today's terms of cover, and saying how much each of them counts.
namespace granary::history {

/// Multiplies each record's indemnity by its year's factor, and gives it its year's weight. The table has a column
/// `year`, one or both of `factor` and `weight`, and optionally `region`. The notes say what was changed.
void on_level(History& history, const Data& table, Notes& notes);

/// Positions of years, each repeated in proportion to its weight, which is kept to about 1% of the heaviest. Any
/// figure of the repeated years is then a weighted one. With no weights, it gives the positions as they are.
std::vector<std::size_t> repeated_by_weight(std::span<const std::size_t> years, std::span<const double> weights);
/// The same for a value of every year.
std::vector<double> repeated_values(std::span<const double> values, std::span<const double> weights);

}  // namespace granary::history

#pragma once

#include "granary/study.hpp"
#include "host/base/settings/settings.hpp"

/// The table [year_losses] of a study, which docs/losses.md defines.
namespace granary {

/// A table may hold this many loss costs: years times series.
inline constexpr std::size_t most_year_losses = 100'000'000;

/// From a file that the table names, or from the numbers that it holds.
YearLosses read_year_losses(const Setting& table, const std::vector<Series>& series, const Simulation& simulation,
                            Notes& notes);

/// The part of that which reads a file: a wide table, a long one, or Oasis's sample period loss table.
YearLosses read_year_loss_file(const Setting& table, const std::vector<Series>& series, Notes& notes);

/// The keys and values, as TOML, that hold the table within a study. A large table is packed as base 64.
std::vector<std::pair<std::string, std::string>> year_loss_keys(const YearLosses& table, std::size_t series);

}  // namespace granary

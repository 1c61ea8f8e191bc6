#pragma once

#include "host/engine/device/machine.hpp"
#include "host/pool/simulation/loss_tables.hpp"

/// A case's losses as tables that other programs read.
namespace granary::pool {

/// Independent draws of the case's first year, with any shock. They are the same on every device.
YearLosses simulate_years(const LossTables& tables, u64 seed, std::size_t years, Device& device,
                          const Progress& progress);

/// These three take equally likely years, and give CSV. The plain table has a column of loss costs for each series.
std::string plain_year_table(const YearLosses& years, const std::vector<Series>& series);
/// Oasis's sample period loss table, with one event to a year and one sample. SummaryId counts the series from 1.
std::string oasis_period_table(const YearLosses& years, const std::vector<Series>& series);
/// Oasis's exceedance probability table of aggregate losses. One more SummaryId stands for all the series together.
std::string oasis_exceedance_table(const YearLosses& years, const std::vector<Series>& series);

}  // namespace granary::pool

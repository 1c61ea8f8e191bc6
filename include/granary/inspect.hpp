#pragma once

#include "granary/options.hpp"

namespace granary {

/// The tables to inspect go in `history`, whether or not they are loss histories.
struct InspectOptions : HistoryOptions {
  std::filesystem::path output;  ///< A CSV file for the tidy table.
};

/// granary inspect: how tables will be read, and what looks wrong in them. Throws InputError where a run would refuse a
/// loss history. The result's group `records` holds a history's tidy table.
Result inspect_tables(const InspectOptions& options, const Caller& caller = {});

}  // namespace granary

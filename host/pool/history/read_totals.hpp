#pragma once

#include "host/pool/history/history.hpp"

namespace granary::history {

/// Whether each name is that of a total, as "Total" or "All crops" is beside other names. RMA's "All Other Crops" is
/// not.
std::vector<bool> named_as_totals(const std::vector<std::string>& names);

/// Removes the regions and crops whose liability and indemnity are, year by year, the sums of others'. The names are in
/// their order of appearance. A warning names each, and those that come near to being totals.
void remove_summing_records(std::vector<Record>& records, const std::vector<std::string>& regions,
                            const std::vector<std::string>& crops, Notes& notes);

}  // namespace granary::history

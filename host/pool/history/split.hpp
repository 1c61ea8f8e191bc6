#pragma once

#include <set>

#include "host/pool/history/history.hpp"

namespace granary::history {

/// What is retained or ceded as a whole: a crop everywhere, or one region's crop.
enum class UnitKind { crop, region_crop };

/// "crop" or "region-crop".
std::string word_for(UnitKind kind);

/// Every unit that is not named here is retained, and so is the history of one that has been discontinued.
struct Split {
  UnitKind unit = UnitKind::crop;
  std::set<std::string> ceded;
};

/// "CORN" or "IA/CORN".
std::string unit_name(const History& history, const Record& record, UnitKind kind);

/// Reads a table with the columns `crop` and `group`, and `region` too if the units are regions' crops. The notes name
/// the units that only one of the table and the history's last year has.
Split read_split(const Data& data, const History& history, Notes& notes);

}  // namespace granary::history

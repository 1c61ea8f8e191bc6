#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "granary/data.hpp"
#include "host/base/core/notes.hpp"

namespace granary::history {

/// The business of one crop in one region and year.
struct Record {
  int year = 0;
  std::uint32_t region = 0;
  std::uint32_t crop = 0;
  double liability = 0;  ///< At least 0; 0 only beside an indemnity.
  double indemnity = 0;  ///< As reported: it may lie below 0 or above the liability. Clamp loss costs after summing.
  double premium = 0;    ///< Absent unless the history has premiums.
  double weight = 1;     ///< How much its year counts. See on_level.hpp.
};

struct History {
  std::vector<std::string> regions;  ///< Sorted. A compound key is joined by "/".
  std::vector<std::string> crops;    ///< Sorted. Just "all" if the files have no crop column.
  std::vector<Record> records;       ///< Sorted by region, crop and year, with each key once. Never empty.
  int first_year = 0;                ///< Of the records.
  int last_year = 0;
  bool has_premium = false;
};

struct ReadOptions {
  std::vector<std::string> columns;  ///< ROLE=NAME[,NAME], for year, region, crop, liability, indemnity and premium.
  std::optional<int> first_year;
  std::optional<int> last_year;
};

/// Reads tables and USDA RMA's own files. Rows with the same year, region and crop are added; then records with
/// neither liability nor indemnity are left out. The notes say what was read and left out.
History read_history(const std::vector<Data>& tables, const ReadOptions& options, Notes& notes);

}  // namespace granary::history

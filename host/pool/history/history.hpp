#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <tuple>
#include <vector>

#include "granary/data.hpp"
#include "granary/reading.hpp"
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

  Record& operator+=(const Record& other) {
    liability += other.liability;
    indemnity += other.indemnity;
    premium += other.premium;
    return *this;
  }
};

inline constexpr auto record_key = [](const Record& record) {
  return std::tuple(record.region, record.crop, record.year);
};

struct History {
  std::vector<std::string> regions;  ///< Sorted. A compound key is joined by "/".
  std::vector<std::string> crops;    ///< Sorted. Just "all" if the files have no crop column.
  std::vector<Record> records;       ///< Sorted by region, crop and year, with each key once. Never empty.
  int first_year = 0;                ///< Of the records.
  int last_year = 0;
  bool has_premium = false;
};

/// What becomes of a row that has a liability and no indemnity.
enum class MissingIndemnity { refuse, zero, skip };

/// What becomes of a table's rows of one year, region and crop.
enum class RepeatedRows { add, latest, one_liability };
inline std::vector<std::string> repeated_rows_names() { return {"add", "latest", "one-liability"}; }

struct ReadOptions {
  std::vector<std::string> columns;  ///< ROLE=NAME[,NAME], for year, region, crop, liability, indemnity and premium.
  std::optional<int> first_year;
  std::optional<int> last_year;
  ReadingOptions reading;
  MissingIndemnity missing_indemnity = MissingIndemnity::refuse;
  std::optional<RepeatedRows> repeated_rows;  ///< If empty, the numbers decide.
  bool keep_totals = false;  ///< Counts the rows, regions and crops that only their sums show as totals.
};

/// How a role was filled, in words.
struct RoleReport {
  std::string role;
  std::string column;
  std::string kind;
  std::string unit;
  std::string reason;
};

struct TableReport {
  std::string source;
  std::size_t rows = 0;
  std::vector<RoleReport> roles;
  std::vector<std::string> unused_columns;
};

/// Reads tables and USDA RMA's own files. Rows with the same year, region and crop are added; then records with
/// neither liability nor indemnity are left out. The notes say what was read and left out.
History read_history(const std::vector<Data>& tables, const ReadOptions& options, Notes& notes,
                     std::vector<TableReport>* reports = nullptr);

}  // namespace granary::history

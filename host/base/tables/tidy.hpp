#pragma once

#include <map>

#include "host/base/tables/table.hpp"

namespace granary {

/// What a command needs of its main table, which decides how that is reshaped.
struct TableNeeds {
  /// The columns of numbers. A table that has them all keeps its shape.
  std::vector<Role> measures;
  /// They may name a measure in a long table, and "@sheet" or "@file" for a column that holds that name.
  ColumnChoices choices;

  /// For columns that are given by name alone. Empty names are passed over.
  static TableNeeds named(const std::vector<std::string>& measures, const std::vector<std::string>& keys = {});
};

/// One table for each file among the grids, with the rows that `reading.where` keeps; none for a file in which it keeps
/// no row. A workbook's sheets are put one under another. Years across the columns become rows, and the names in a
/// column of measures become columns.
std::vector<Table> tidy_tables(std::vector<Grid> grids, const TableNeeds& needs, const ReadingOptions& reading,
                               Notes& notes);

/// The grids of an input, with every sheet where "@sheet" is used.
std::vector<Grid> read_needed_grids(const Data& data, const TableNeeds& needs, const ReadingOptions& reading,
                                    Notes& notes);

/// As tidy_tables(), for an input that must hold one table with at least one row. An archive's files are put one under
/// another where "@file" is used.
Table read_tidy_table(const Data& data, const TableNeeds& needs, const ReadingOptions& reading, Notes& notes);

/// Makes sure that each --column-unit names a column in one of a command's tables at least.
class ColumnUnitCheck {
 public:
  void add(const Table& table);
  /// In words, the first that does not; empty if all do.
  [[nodiscard]] std::string fault() const;
  /// Throws InputError if there is a fault.
  void finish() const;

 private:
  std::map<std::string, bool> found_;  // By COLUMN=UNIT.
  std::vector<std::string> names_;
};

}  // namespace granary

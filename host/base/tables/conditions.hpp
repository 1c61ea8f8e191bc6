#pragma once

#include "host/base/tables/table.hpp"

namespace granary {

/// The words given to --where. A row must have one of the values wanted of each column, and none of those unwanted.
class RowConditions {
 public:
  /// Throws InputError for a word that is not COLUMN=VALUE or COLUMN!=VALUE.
  explicit RowConditions(const std::vector<std::string>& words);

  [[nodiscard]] bool mentions(const std::string& column) const;
  /// Whether a column with this one value meets the conditions on it.
  [[nodiscard]] bool accepts(const std::string& column, std::string_view value) const;

  /// Applies and forgets the conditions on columns that the table has. It may be left with no rows.
  void apply_possible(Table& table, Notes& notes);
  /// The same, where every condition must have its column.
  void apply_all(Table& table, Notes& notes);

 private:
  struct Condition {
    std::string word;
    std::string column;
    std::string value;
    bool wanted = true;
  };
  std::vector<Condition> conditions_;
};

/// As read_table(), with just the rows that `reading.where` keeps, of which there must be one.
Table read_table_where(const Data& data, Notes& notes, const ReadingOptions& reading);

}  // namespace granary

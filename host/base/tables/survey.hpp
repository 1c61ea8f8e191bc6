#pragma once

#include "host/base/tables/table.hpp"

/// What any table holds, column by column, when no command has said what it is for.
namespace granary {

struct ColumnSurvey {
  std::string name;
  std::string kind;  ///< "year", "date", "key", "number", "amount", "rate" or "count".
  std::string unit;
  std::size_t missing = 0;
  std::string contents;  ///< Its range, or its first names.
};

struct TableSurvey {
  std::vector<ColumnSurvey> columns;
  std::string csv;  ///< The table with one header, every label in its row, plain numbers, and gaps left empty.
};

/// A fault in a column is a warning, since a command may not need that column.
TableSurvey survey_table(const Table& table, Notes& notes);

}  // namespace granary

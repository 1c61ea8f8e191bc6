#pragma once

#include <string>
#include <vector>

#include "host/base/tables/table.hpp"

namespace granary {

/// Numbers with one column a station, line or series, and one row a period.
struct WideTable {
  std::string source;
  std::vector<std::string> periods;          ///< The first column's cells; 1, 2, ... if that column holds data.
  std::vector<std::size_t> lines;            ///< Of each period, for messages.
  std::vector<std::string> names;            ///< Of the columns.
  std::vector<std::vector<double>> columns;  ///< [column][period]; absent where a cell is empty.
};

/// The first column labels the periods if it is named like one (year, date, ...), is unnamed, or is not numeric. A
/// repeated period or name is an error.
WideTable wide_table(Grid grid, Notes& notes);

/// A square matrix whose rows have been put in the order of its columns.
struct LabelledMatrix {
  std::string source;
  std::vector<std::string> labels;
  std::vector<double> values;      ///< By rows. Absent where a cell is empty or a row is short, as in a triangle.
  std::vector<std::size_t> lines;  ///< Of each row.

  [[nodiscard]] double at(std::size_t row, std::size_t column) const { return values[row * labels.size() + column]; }
  /// "file:line: row 'A', column 'B'"
  [[nodiscard]] std::string place(std::size_t row, std::size_t column) const;
};

/// Labels run along the top and down the side, in any order. The corner cell may hold anything, or be left out.
LabelledMatrix labelled_matrix(const Grid& grid, Notes& notes);
LabelledMatrix read_labelled_matrix(const Data& data, Notes& notes);

}  // namespace granary

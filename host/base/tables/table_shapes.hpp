#pragma once

#include <string>
#include <vector>

#include "host/base/tables/table.hpp"

namespace granary {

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

#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "granary/data.hpp"
#include "host/base/core/notes.hpp"

namespace granary {

/// The cells of a text file or a worksheet, before anything is made of them. Blank rows are left out.
class Grid {
 public:
  std::string source;  ///< The name for messages.
  char delimiter = 0;  ///< 0 for a worksheet, whose numbers always have a decimal point.

  [[nodiscard]] std::size_t rows() const { return lines_.size(); }
  [[nodiscard]] std::size_t width(std::size_t row) const { return first_cell_[row + 1] - first_cell_[row]; }
  [[nodiscard]] std::size_t line(std::size_t row) const { return lines_[row]; }
  /// Empty past the end of the row.
  [[nodiscard]] std::string_view cell(std::size_t row, std::size_t column) const {
    if (column >= width(row)) return {};
    const std::size_t at = first_cell_[row] + column;
    return {text_.data() + starts_[at], starts_[at + 1] - starts_[at]};
  }

  void reserve(std::size_t bytes) { text_.reserve(bytes); }
  /// Adds a cell, without its padding, to the row in hand.
  void add_cell(std::string_view text);
  void end_row(std::size_t line);

 private:
  std::string text_;
  std::vector<std::uint32_t> starts_{0};
  std::vector<std::uint32_t> first_cell_{0};
  std::vector<std::uint32_t> lines_;
};

/// Splits UTF-8 text at commas, semicolons, tabs, pipes or spaces, whichever it is written with.
Grid parse_delimited(std::string_view text, const std::string& source);

/// The grids in a file's bytes: one for text, and one for each member of an archive or sheet of a workbook. A `part`
/// that is not empty names the member or sheet to take.
std::vector<Grid> parse_grids(std::string bytes, const std::string& source, const std::string& part, Notes& notes);

/// At least one grid. "FILE#PART" names a part, unless a file has that very name.
std::vector<Grid> read_grids(const Data& data, Notes& notes);

/// As read_grids(), where there must be just one.
Grid read_grid(const Data& data, Notes& notes);

}  // namespace granary

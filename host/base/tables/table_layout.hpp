#pragma once

#include "host/base/tables/grid.hpp"
#include "host/base/tables/headings.hpp"

namespace granary {

/// Where the table lies in a grid.
struct TableLayout {
  std::vector<Heading> headings;
  bool has_header = true;
  std::vector<std::uint32_t> rows;
  /// [column][row of the grid]: the row that holds its label. Empty for a column whose labels are not written once.
  std::vector<std::vector<std::uint32_t>> label_rows;
  std::optional<double> title_scale;  ///< The multiplier that a title or footnote states for the amounts.
};

/// Finds the header, and leaves out titles, units, repeated headers, footnotes and totals, with a note for each kind.
TableLayout find_layout(const Grid& grid, bool header_expected, Notes& notes);

/// The rows from `top` up to `end`. They are none where the file has no header, and then its data start there.
struct Header {
  std::size_t top = 0;
  std::size_t main = 0;  ///< The row that names most of the columns.
  std::size_t end = 0;
  std::vector<Heading> headings;
};

/// Finds the header's rows, and joins them.
Header find_header(const Grid& grid, bool expected);

/// Sets `label_rows`, and removes the rows that hold nothing but the label of those below.
void find_labels_written_once(const Grid& grid, TableLayout& layout);

/// Removes the rows that sum or average others, and returns them.
std::vector<std::uint32_t> remove_totals(const Grid& grid, TableLayout& layout);

/// Total, Grand total, Subtotal, Sum and their like, in several languages.
bool is_total_label(std::string_view cell);
/// Average, Mean, 10-year average, Std dev, Maximum and their like.
bool is_statistic_label(std::string_view cell);

/// A number, a date, a year or a place in degrees.
bool is_value(std::string_view cell);
/// A name or a year, which can label a row, as other numbers cannot.
bool may_label_row(std::string_view cell);
std::size_t filled_cells(const Grid& grid, std::size_t row);
std::size_t value_cells(const Grid& grid, std::size_t row);
/// Every row of a grid has a cell that is not empty.
std::size_t first_filled_column(const Grid& grid, std::size_t row);
/// Up to the last cell that is not empty.
std::size_t filled_width(const Grid& grid, std::size_t row);

}  // namespace granary

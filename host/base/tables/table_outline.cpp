// Labels that are written once, over the rows that they apply to, as in a pivot table.

#include <algorithm>

#include "host/base/tables/dates.hpp"
#include "host/base/tables/missing.hpp"
#include "host/base/tables/table_layout.hpp"

namespace granary {
namespace {

constexpr std::size_t most_label_columns = 8;

// The columns up to the last of names or years that comes before the first of other numbers. Codes, such as a county's,
// are numbers that stand before their names.
std::size_t count_label_columns(const Grid& grid, const TableLayout& layout) {
  std::size_t count = 0;
  for (std::size_t column = 0; column < most_label_columns && column + 1 < layout.headings.size(); ++column) {
    const auto row =
        std::ranges::find_if(layout.rows, [&](std::uint32_t each) { return !grid.cell(each, column).empty(); });
    if (row == layout.rows.end()) continue;
    const std::string_view cell = grid.cell(*row, column);
    if (!is_missing(cell) && may_label_row(cell))
      count = column + 1;
    else if (column > count)
      break;
  }
  return count;
}

// A pivot table's blank is followed by a label that tells its row from the one above. A blank with no such label may
// mean "all of them", and mark a total.
bool inner_label_differs(const Grid& grid, const TableLayout& layout, std::size_t column, std::uint32_t row,
                         std::uint32_t above) {
  for (std::size_t inner = column + 1; inner < layout.label_rows.size(); ++inner)
    if (grid.cell(row, inner) != grid.cell(above, inner)) return true;
  return false;
}

// Empty unless the column has the pattern: a label at the top, many blanks, and no label twice running within one group
// of the columns to its left. Blanks among labels that repeat are missing labels.
std::vector<std::uint32_t> label_rows_of(const Grid& grid, const TableLayout& layout, std::size_t column,
                                         const std::vector<bool>& starts_group) {
  std::vector<std::uint32_t> label_rows(grid.rows());
  std::string_view label;  // The latest in the group, and its row.
  std::uint32_t label_row = 0;
  std::size_t filled_down = 0;
  std::size_t told_apart = 0;
  for (const std::uint32_t row : layout.rows) {
    if (starts_group[row]) label = {};
    const std::string_view cell = grid.cell(row, column);
    if (cell.empty() && row == layout.rows[0] && filled_cells(grid, row) > 1 && !starts_group[row]) return {};
    if (!cell.empty()) {
      if (cell == label) return {};
      label = cell;
      label_row = row;
    } else if (!label.empty()) {
      ++filled_down;
      told_apart += inner_label_differs(grid, layout, column, row, row - 1);
    }
    label_rows[row] = label.empty() ? row : label_row;
  }
  if (4 * filled_down < layout.rows.size()) return {};
  // Years may stand over months, which are numbers and so are not among the labels that tell rows apart.
  const bool holds_years = parse_year(grid.cell(layout.rows[0], column)).has_value();
  if (2 * told_apart < filled_down && !holds_years) return {};
  return label_rows;
}

}  // namespace

void find_labels_written_once(const Grid& grid, TableLayout& layout) {
  std::vector<bool> starts_group(grid.rows());
  layout.label_rows.resize(count_label_columns(grid, layout));
  for (std::size_t column = 0; column < layout.label_rows.size(); ++column) {
    layout.label_rows[column] = label_rows_of(grid, layout, column, starts_group);
    if (layout.label_rows[column].empty()) continue;
    for (const std::uint32_t row : layout.rows)
      if (!grid.cell(row, column).empty()) starts_group[row] = true;
  }
  // A label alone on its row heads the next, unless that has a label of its own in the same column.
  std::erase_if(layout.rows, [&](std::uint32_t row) {
    if (!starts_group[row] || filled_cells(grid, row) > 1 || row + 1 == grid.rows()) return false;
    return grid.cell(row + 1, filled_width(grid, row) - 1).empty();
  });
}

}  // namespace granary

#include "host/base/tables/table_layout.hpp"

#include <algorithm>
#include <array>
#include <set>

#include "host/base/core/fail.hpp"
#include "host/base/core/words.hpp"
#include "host/base/tables/dates.hpp"
#include "host/base/tables/numerals.hpp"
#include "host/base/tables/text.hpp"

namespace granary {
namespace {

std::size_t count_cells(const Grid& grid, std::size_t row, const auto& test) {
  std::size_t count = 0;
  for (std::size_t column = 0; column < grid.width(row); ++column) count += test(grid.cell(row, column));
  return count;
}

// A rule such as -----.
bool is_rule(const Grid& grid, std::size_t row) {
  const auto has_text = [](std::string_view cell) { return cell.find_first_not_of("-=_+: ") != std::string::npos; };
  return count_cells(grid, row, has_text) == 0;
}

bool same_cells(const Grid& grid, std::size_t row, std::size_t other) {
  for (std::size_t column = 0; column < grid.width(other); ++column)
    if (grid.cell(row, column) != grid.cell(other, column)) return false;
  return true;
}

bool repeats_header(const Grid& grid, std::size_t row, const Header& header) {
  for (std::size_t other = header.top; other < header.end; ++other)
    if (same_cells(grid, row, other)) return true;
  return false;
}

bool opens_remark(const std::string& lower) {
  for (const char* start : {"source", "note", "footnote", "generated", "exported", "printed", "end of", "how to cite",
                            "symbol legend", "legend", "*", "# ", "©"})
    if (lower.starts_with(start)) return true;
  return false;
}

bool is_footnote(const Grid& grid, std::size_t row, std::size_t columns) {
  const std::string first = lower_case(grid.cell(row, 0));
  if (opens_remark(first) && first.find_first_of(" :") != std::string::npos &&
      (value_cells(grid, row) == 0 || filled_width(grid, row) < columns))
    return true;
  // 1,"The class was revised."
  if (columns > 2 && first.size() <= 3 && filled_width(grid, row) == 2 &&
      std::ranges::count(grid.cell(row, 1), ' ') > 2)
    return true;
  return columns > 1 && filled_cells(grid, row) == 1 && value_cells(grid, row) == 0;
}

// A rule under the header, the header again, or a comment.
bool interrupts_data(const Grid& grid, std::size_t row, const Header& header) {
  if (row == header.end && is_rule(grid, row)) return true;
  if (repeats_header(grid, row, header)) return true;
  return grid.cell(row, 0).starts_with("# ") && is_footnote(grid, row, header.headings.size());
}

// The end of the data: before the last remarks, and before a heading such as "Footnotes:" with only remarks under it.
std::size_t end_of_data(const Grid& grid, std::size_t first, std::size_t columns) {
  std::size_t end = grid.rows();
  bool all_remarks = true;
  for (std::size_t row = grid.rows(); row-- > first;) {
    const bool remark = is_footnote(grid, row, columns);
    const bool heads_remarks = filled_width(grid, row) == 1 && opens_remark(lower_case(grid.cell(row, 0)));
    all_remarks = (all_remarks && remark) || (heads_remarks && columns > 1);
    if (all_remarks) end = row;
    const bool numbered_text = grid.cell(row, 0).size() <= 3 && value_cells(grid, row) <= is_value(grid.cell(row, 0));
    const bool misquoted_text = grid.cell(row, 0).size() <= 3 && grid.quote_faults.contains(row);
    if (!remark && !heads_remarks && !numbered_text && !misquoted_text) break;
  }
  return end;
}

// R's write.table() gives the column of row names no header, so that every row has one cell more than the header.
bool has_row_names(const Grid& grid, const TableLayout& layout) {
  if (grid.delimiter == 0 || !layout.has_header || layout.rows.empty()) return false;
  const std::size_t first = layout.rows[0];
  // An unquoted 1,234 lengthens every row too.
  const bool quoted = grid.rows_opening_with_quote >= layout.rows.size();
  const bool numbered = grid.cell(first, 0) == "1" && (grid.delimiter != ',' || parse_year(grid.cell(first, 1)));
  if (!quoted && !numbered) return false;
  std::set<std::string_view> names;
  return filled_width(grid, first) > layout.headings.size() && std::ranges::all_of(layout.rows, [&](std::uint32_t row) {
           return grid.width(row) == layout.headings.size() + 1 && names.insert(grid.cell(row, 0)).second;
         });
}

std::string lines_of(const Grid& grid, const std::vector<std::uint32_t>& rows) {
  std::vector<std::string> lines;
  lines.reserve(rows.size());
  for (const std::uint32_t row : rows) lines.push_back(std::to_string(grid.line(row)));
  return (rows.size() == 1 ? "line " : "lines ") + join(lines, 5);
}

void check_widths(const Grid& grid, const TableLayout& layout, std::size_t header_width, Notes& notes) {
  const std::size_t columns = layout.headings.size();
  std::vector<std::uint32_t> short_rows;
  for (const std::uint32_t row : layout.rows) {
    if (grid.delimiter != 0 && grid.width(row) < columns) short_rows.push_back(row);
    if (grid.delimiter != 0 && grid.width(row) > header_width && filled_width(grid, row) > columns)
      reject("{}:{}: column {}: the row has {} cells, and the {} has {}; a cell that holds '{}' needs quotes",
             grid.source, grid.line(row), columns + 1, filled_width(grid, row),
             layout.has_header ? "header" : "first row", columns, grid.delimiter);
  }
  if (!short_rows.empty())
    notes.warn("{}: fewer cells than the header on {}; the last ones were taken as empty", grid.source,
               lines_of(grid, short_rows));
}

// A footnote must speak of money, since it may be about any one column.
std::optional<double> scale_in_remarks(const Grid& grid, const std::vector<std::uint32_t>& remarks,
                                       std::size_t header) {
  const auto speaks_of_money = [](const std::string& text) {
    return std::ranges::any_of(std::array{"amounts", "figures", "values", "dollar", "euro", "$", "€"},
                               [&](const char* word) { return text.find(word) != std::string::npos; });
  };
  for (const std::uint32_t row : remarks)
    for (std::size_t column = 0; column < grid.width(row); ++column) {
      const std::string_view cell = grid.cell(row, column);
      const bool is_title = row < header;
      if (!is_title && (filled_cells(grid, row) > 2 || !speaks_of_money(lower_case(cell)))) continue;
      if (const std::optional<double> scale = scale_in_title(cell)) return scale;
    }
  return {};
}

}  // namespace

bool is_value(std::string_view cell) {
  return is_number(cell) || parse_date(cell, DateOrder::day_first) || parse_year(cell) || parse_degrees(cell);
}

bool may_label_row(std::string_view cell) { return !is_number(cell) || parse_year(cell); }

std::size_t filled_cells(const Grid& grid, std::size_t row) {
  return count_cells(grid, row, [](std::string_view cell) { return !cell.empty(); });
}

std::size_t value_cells(const Grid& grid, std::size_t row) { return count_cells(grid, row, is_value); }

std::size_t first_filled_column(const Grid& grid, std::size_t row) {
  std::size_t column = 0;
  while (grid.cell(row, column).empty()) ++column;
  return column;
}

std::size_t filled_width(const Grid& grid, std::size_t row) {
  std::size_t width = grid.width(row);
  while (width > 0 && grid.cell(row, width - 1).empty()) --width;
  return width;
}

TableLayout find_layout(const Grid& grid, bool header_expected, Notes& notes) {
  if (grid.rows() == 0) reject("{}: the file is empty", grid.source);
  const Header header = find_header(grid, header_expected);
  TableLayout layout{.headings = header.headings, .has_header = header.end > header.top};
  const std::size_t columns = layout.headings.size();
  const std::size_t end = end_of_data(grid, header.end, columns);
  std::vector<std::uint32_t> remarks;
  for (std::uint32_t row = 0; row < grid.rows(); ++row) {
    const bool heads = row >= header.top && row < header.end;
    const bool inside = row >= header.end && row < end && !interrupts_data(grid, row, header);
    if (heads || inside) grid.check_quotes(row);
    if (!heads) (inside ? layout.rows : remarks).push_back(row);
  }
  layout.title_scale = scale_in_remarks(grid, remarks, header.top);
  if (!remarks.empty()) notes.inform("{}: skipped titles and remarks on {}", grid.source, lines_of(grid, remarks));
  if (header.end > header.top + 1)
    notes.inform("{}: joined lines {} to {} into one header", grid.source, grid.line(header.top),
                 grid.line(header.end - 1));
  if (has_row_names(grid, layout)) {
    layout.headings.insert(layout.headings.begin(), Heading{});
    notes.inform("{}: each row has one cell more than the header, so the first was taken as the row's name",
                 grid.source);
  }
  find_labels_written_once(grid, layout);
  if (const auto totals = remove_totals(grid, layout); !totals.empty())
    notes.inform("{}: skipped totals and averages on {}", grid.source, lines_of(grid, totals));
  if (layout.rows.empty())
    reject("{}:{}: there are no rows of data under the header", grid.source, grid.line(header.main));
  check_widths(grid, layout, grid.width(header.main), notes);
  return layout;
}

}  // namespace granary

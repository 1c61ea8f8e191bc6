#include "host/base/tables/table_layout.hpp"

#include <algorithm>

#include "host/base/core/fail.hpp"
#include "host/base/core/words.hpp"
#include "host/base/tables/dates.hpp"
#include "host/base/tables/numerals.hpp"
#include "host/base/tables/text.hpp"

namespace granary {
namespace {

constexpr std::size_t max_columns = 100000;

bool is_value(std::string_view cell) {
  return is_number(cell) || parse_date(cell, DateOrder::day_first) || parse_year(cell);
}

std::size_t count_cells(const Grid& grid, std::size_t row, const auto& test) {
  std::size_t count = 0;
  for (std::size_t column = 0; column < grid.width(row); ++column) count += test(grid.cell(row, column));
  return count;
}

std::size_t filled_cells(const Grid& grid, std::size_t row) {
  return count_cells(grid, row, [](std::string_view cell) { return !cell.empty(); });
}

std::size_t filled_width(const Grid& grid, std::size_t row) {
  std::size_t width = grid.width(row);
  while (width > 0 && grid.cell(row, width - 1).empty()) --width;
  return width;
}

// Tells a header from the data by the words that it has in columns of numbers and dates.
class HeaderFinder {
 public:
  explicit HeaderFinder(const Grid& grid) : grid_(grid), sample_(std::min<std::size_t>(grid.rows(), 100)) {
    std::vector<std::size_t> filled;
    for (std::size_t row = 0; row < sample_; ++row) {
      if (grid.width(row) > max_columns)
        reject("{}:{}: more than {} columns", grid.source, grid.line(row), format_count(max_columns));
      filled.push_back(filled_cells(grid, row));
      balance_.resize(std::max(balance_.size(), grid.width(row)));
      for (std::size_t column = 0; column < grid.width(row); ++column)
        if (const std::string_view cell = grid.cell(row, column); !is_missing(cell))
          balance_[column] += is_value(cell) ? 4 : -1;
    }
    std::ranges::sort(filled);
    usual_filled_ = filled[3 * sample_ / 4];
  }

  // The header's row if there is one, and the first row below the titles.
  [[nodiscard]] std::pair<std::optional<std::size_t>, std::size_t> find(bool expected) const {
    std::optional<std::size_t> best;
    std::size_t row = 0;
    for (; row < sample_ && !is_data(row); ++row)
      if (is_full(row) && words(row) > 0 && (!best || is_better(row, *best))) best = row;
    if (best) return {best, *best + 1};
    if (row == sample_) {
      for (row = 0; filled_cells(grid_, row) < usual_filled_;) ++row;
      return {row, row + 1};
    }
    const bool corner = grid_.cell(row, 0).empty() && row + 1 < grid_.rows() && !grid_.cell(row + 1, 0).empty();
    if (expected || corner) return {row, row + 1};
    return {std::nullopt, row};
  }

 private:
  [[nodiscard]] bool is_full(std::size_t row) const {
    const std::size_t filled = filled_cells(grid_, row);
    return 2 * filled > usual_filled_ || (2 * filled == usual_filled_ && (filled > 1 || grid_.cell(row, 0).empty()));
  }

  [[nodiscard]] std::size_t words(std::size_t row) const {
    std::size_t count = 0;
    for (std::size_t column = 0; column < grid_.width(row); ++column)
      count += balance_[column] > 0 && !is_missing(grid_.cell(row, column)) && !is_value(grid_.cell(row, column));
    return count;
  }

  [[nodiscard]] bool is_data(std::size_t row) const {
    return is_full(row) && words(row) == 0 && count_cells(grid_, row, is_value) > 0;
  }

  // Of two rows with as many words, the earlier is a title if it stands apart, is narrower or reads as a sentence.
  [[nodiscard]] bool is_better(std::size_t row, std::size_t earlier) const {
    if (words(row) != words(earlier)) return words(row) > words(earlier) && count_cells(grid_, row, is_value) == 0;
    const std::string_view first = grid_.cell(earlier, 0);
    return count_cells(grid_, row, is_value) == 0 &&
           (grid_.line(row) > grid_.line(earlier) + 1 || filled_cells(grid_, row) > filled_cells(grid_, earlier) ||
            first.starts_with('#') || first.ends_with(':') ||
            (usual_filled_ <= 2 && std::ranges::count(first, ' ') > 1));
  }

  const Grid& grid_;
  std::size_t sample_;
  std::size_t usual_filled_ = 0;
  std::vector<int> balance_;  // Above 0 for a column of numbers or dates.
};

// A rule such as -----, or units such as ($). Units with a scale, such as ($000), are left to be refused as data.
bool is_decoration(const Grid& grid, std::size_t row) {
  return count_cells(grid, row, [](std::string_view cell) {
           const std::string text = lower_case(cell);
           const bool scaled = std::ranges::any_of(text, is_digit) || text.find("thousand") != std::string::npos ||
                               text.find("illion") != std::string::npos || text.ends_with("k)") ||
                               text.ends_with("$m)");
           const bool bracketed = (cell.starts_with('[') || cell.starts_with('(')) && !scaled;
           const bool sign = !scaled && !cell.starts_with('.') && is_number("1 " + std::string(cell));
           const bool rule = cell.find_first_not_of("-=_+: ") == std::string::npos;
           return bracketed || sign || rule;
         }) == grid.width(row);
}

bool repeats_header(const Grid& grid, std::size_t row, const TableLayout& layout) {
  for (std::size_t column = 0; column < layout.names.size(); ++column)
    if (grid.cell(row, column) != layout.names[column]) return false;
  return true;
}

bool is_footnote(const Grid& grid, std::size_t row, const TableLayout& layout) {
  const std::string first = lower_case(grid.cell(row, 0));
  for (const char* start : {"source", "note", "generated", "exported", "printed", "end of", "*", "# ", "©"})
    if (first.starts_with(start) && (first.find_first_of(" :") != std::string::npos) &&
        (count_cells(grid, row, is_value) == 0 || filled_width(grid, row) < layout.names.size()))
      return true;
  return layout.names.size() > 1 && filled_cells(grid, row) == 1 && count_cells(grid, row, is_value) == 0;
}

std::string lines_of(const Grid& grid, const std::vector<std::uint32_t>& rows) {
  std::vector<std::string> lines;
  lines.reserve(rows.size());
  for (const std::uint32_t row : rows) lines.push_back(std::to_string(grid.line(row)));
  return (rows.size() == 1 ? "line " : "lines ") + join(lines, 5);
}

void check_widths(const Grid& grid, const TableLayout& layout, std::size_t header_width, Notes& notes) {
  std::vector<std::uint32_t> short_rows;
  for (const std::uint32_t row : layout.rows) {
    if (grid.delimiter != 0 && grid.width(row) < layout.names.size()) short_rows.push_back(row);
    if (grid.delimiter != 0 && grid.width(row) > header_width && filled_width(grid, row) > layout.names.size())
      reject("{}:{}: column {}: the row has {} cells, and the {} has {}; a cell that holds '{}' needs quotes",
             grid.source, grid.line(row), layout.names.size() + 1, filled_width(grid, row),
             layout.has_header ? "header" : "first row", layout.names.size(), grid.delimiter);
  }
  if (!short_rows.empty())
    notes.warn("{}: fewer cells than the header on {}; the last ones were taken as empty", grid.source,
               lines_of(grid, short_rows));
}

}  // namespace

TableLayout find_layout(const Grid& grid, bool header_expected, Notes& notes) {
  if (grid.rows() == 0) reject("{}: the file is empty", grid.source);
  const auto [header, first] = HeaderFinder(grid).find(header_expected);
  const std::size_t top = header.value_or(first);
  TableLayout layout;
  layout.has_header = header.has_value();
  for (std::size_t column = 0; column < (header ? filled_width(grid, top) : grid.width(top)); ++column)
    layout.names.push_back(header ? std::string(grid.cell(top, column)) : std::to_string(column + 1));
  std::size_t end = grid.rows();
  while (end > first && is_footnote(grid, end - 1, layout)) --end;
  std::vector<std::uint32_t> remarks;
  for (std::uint32_t row = 0; row < grid.rows(); ++row) {
    const bool inside = row >= first && row < end && !(row == first && is_decoration(grid, row)) &&
                        !(header && repeats_header(grid, row, layout)) &&
                        !(grid.cell(row, 0).starts_with("# ") && is_footnote(grid, row, layout));
    if (row != header) (inside ? layout.rows : remarks).push_back(row);
  }
  if (!remarks.empty()) notes.inform("{}: skipped titles and remarks on {}", grid.source, lines_of(grid, remarks));
  if (const auto totals = remove_totals(grid, layout); !totals.empty())
    notes.inform("{}: skipped totals on {}", grid.source, lines_of(grid, totals));
  if (layout.rows.empty()) reject("{}:{}: there are no rows of data under the header", grid.source, grid.line(top));
  check_widths(grid, layout, grid.width(top), notes);
  return layout;
}

}  // namespace granary

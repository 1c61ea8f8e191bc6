#include <algorithm>
#include <map>

#include "host/base/core/fail.hpp"
#include "host/base/core/words.hpp"
#include "host/base/tables/dates.hpp"
#include "host/base/tables/missing.hpp"
#include "host/base/tables/numerals.hpp"
#include "host/base/tables/table_layout.hpp"
#include "host/base/tables/text.hpp"

namespace granary {
namespace {

constexpr std::size_t max_columns = 100000;
// A column holds values unless it has this many words for each. Titles, headers and footnotes add words to any column.
constexpr int words_per_value = 4;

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
          balance_[column] += is_value(cell) ? words_per_value : -1;
    }
    std::ranges::sort(filled);
    usual_filled_ = filled[3 * sample_ / 4];  // The upper quartile, since titles and remarks are short.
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

  [[nodiscard]] std::size_t sample() const { return sample_; }

  [[nodiscard]] bool holds_values(std::size_t column) const { return column < balance_.size() && balance_[column] > 0; }

  // The words that a row has in columns of values.
  [[nodiscard]] std::size_t words(std::size_t row) const {
    std::size_t count = 0;
    for (std::size_t column = 0; column < grid_.width(row); ++column)
      count += holds_values(column) && !is_missing(grid_.cell(row, column)) && !is_value(grid_.cell(row, column));
    return count;
  }

  [[nodiscard]] bool is_data(std::size_t row) const {
    return is_full(row) && words(row) == 0 && value_cells(grid_, row) > 0;
  }

 private:
  [[nodiscard]] bool is_full(std::size_t row) const {
    const std::size_t filled = filled_cells(grid_, row);
    return 2 * filled > usual_filled_ || (2 * filled == usual_filled_ && (filled > 1 || grid_.cell(row, 0).empty()));
  }

  // Of two rows with as many words, the earlier is a title if it stands apart, is narrower or reads as a sentence.
  [[nodiscard]] bool is_better(std::size_t row, std::size_t earlier) const {
    if (value_cells(grid_, row) > 0) return false;
    if (words(row) != words(earlier)) return words(row) > words(earlier);
    const std::string_view first = grid_.cell(earlier, 0);
    const bool stands_apart = grid_.line(row) > grid_.line(earlier) + 1;
    const bool is_narrower = filled_cells(grid_, earlier) < filled_cells(grid_, row);
    const bool is_remark = first.starts_with('#') || first.ends_with(':');
    const bool is_sentence = usual_filled_ <= 2 && std::ranges::count(first, ' ') > 1;
    return stands_apart || is_narrower || is_remark || is_sentence;
  }

  const Grid& grid_;
  std::size_t sample_;
  std::size_t usual_filled_ = 0;
  std::vector<int> balance_;  // Above 0 for a column of numbers or dates.
};

// Three or more years that follow one another along the row, perhaps each over several columns.
bool runs_through_years(const Grid& grid, std::size_t row) {
  std::optional<int> earlier;
  std::size_t steps = 0;
  std::size_t jumps = 0;
  for (std::size_t column = 0; column < grid.width(row); ++column) {
    const std::string_view cell = grid.cell(row, column);
    const std::optional<YearInText> found = find_year(cell);
    if (!found) jumps += is_number(cell);
    if (!found) continue;
    const int step = std::abs(found->year - earlier.value_or(found->year));
    steps += step == 1;
    jumps += step > 1;
    earlier = found->year;
  }
  return steps >= 2 && steps > 2 * jumps;
}

// Whether the upper row gives each column of the lower a name of its own.
bool names_all_columns(const Grid& grid, std::size_t upper, std::size_t lower) {
  for (std::size_t column = 1; column < filled_width(grid, lower); ++column)
    if (is_value(grid.cell(lower, column)) &&
        (grid.cell(upper, column).empty() || grid.cell(upper, column) == grid.cell(upper, column - 1)))
      return false;
  return true;
}

// Years across the top look like a row of data, so they are sought apart.
std::optional<std::size_t> row_of_years(const Grid& grid, const HeaderFinder& finder,
                                        std::optional<std::size_t> header) {
  for (std::size_t row = 0; row < finder.sample() && row + 1 < grid.rows(); ++row) {
    const bool under_header = header && *header < row && names_all_columns(grid, *header, row);
    if (!under_header && runs_through_years(grid, row)) return row;
    if (finder.is_data(row)) break;
  }
  return {};
}

// ($), [mm], EUR m, '000. A bracketed number is negative data, unless it is a thousand in a row with no label.
bool is_unit_cell(const Grid& grid, std::size_t row, std::size_t column) {
  const std::string_view cell = grid.cell(row, column);
  const bool bracketed = cell.starts_with('(') || cell.starts_with('[');
  if (!is_value(cell))
    return bracketed || is_unit(cell) || (!cell.starts_with('.') && is_number("1 " + std::string(cell)));
  const bool is_zeros = cell.find("000") != std::string::npos && cell.find_first_of("123456789.") == std::string::npos;
  return is_unit(cell) && (is_zeros || (bracketed && grid.cell(row, 0).empty()));
}

// A row of units, or a second row of names: it has no value, and more words over values than a faulty row would.
bool continues_header(const Grid& grid, const HeaderFinder& finder, std::size_t row, std::size_t header) {
  std::size_t units = 0;
  std::size_t repeated = 0;
  for (std::size_t column = 0; column < grid.width(row); ++column) {
    const std::string_view cell = grid.cell(row, column);
    if (cell.empty()) continue;
    const bool unit = is_unit_cell(grid, row, column);
    if (!unit && (is_value(cell) || grid.type(row, column) == CellType::uncalculated_formula)) return false;
    units += unit;
    repeated += cell == grid.cell(header, column);
  }
  const std::size_t filled = filled_cells(grid, row);
  if (repeated == filled || row + 1 == grid.rows()) return false;
  return units + repeated >= filled || (finder.words(row) >= 2 && finder.words(row + 1) < finder.words(row));
}

// A title stands in the first column. The names of groups of columns stand over the values.
bool heads_groups(const Grid& grid, const HeaderFinder& finder, std::size_t row) {
  if (grid.line(row) + 1 != grid.line(row + 1) || grid.cell(row, 0).ends_with(':')) return false;
  for (std::size_t column = 1; column < grid.width(row); ++column)
    if (finder.holds_values(column) && !grid.cell(row, column).empty() && !is_value(grid.cell(row, column)) &&
        !grid.cell(row + 1, column).empty())
      return true;
  return false;
}

// The row's cells, each repeated over the columns of its group: those merged with it, or else those up to the next.
std::vector<std::string> spread_over_groups(const Grid& grid, std::size_t row, std::size_t width) {
  std::vector<std::string> cells(width);
  for (std::size_t column = 0; column < width; ++column) cells[column] = grid.cell(row, column);
  bool merged = false;
  for (const Grid::Span& span : grid.spans) {
    if (span.line != grid.line(row)) continue;
    merged = true;
    for (std::size_t column = span.first_column + 1; column <= span.last_column && column < width; ++column)
      if (cells[column].empty()) cells[column] = cells[span.first_column];
  }
  for (std::size_t column = 2; column < width && !merged; ++column)
    if (cells[column].empty() && !grid.cell(row + 1, column).empty() && !grid.cell(row + 1, column - 1).empty())
      cells[column] = cells[column - 1];
  return cells;
}

// Puts a row's words after the names so far. A unit is kept beside the name, and does not lengthen it.
void join_below(std::vector<Heading>& headings, const Grid& grid, std::size_t row) {
  for (std::size_t column = 0; column < headings.size(); ++column) {
    Heading& heading = headings[column];
    const std::string cell(grid.cell(row, column));
    if (cell.empty() || cell == heading.name) continue;
    const bool is_count = parse_unit(cell).kind == ColumnKind::count;
    if (heading.name.empty()) {
      heading.name = cell;
    } else if (is_unit_cell(grid, row, column) && !is_count) {
      heading.parts.push_back(cell);
    } else {
      heading.parts.insert(heading.parts.end(), {heading.name, cell});
      heading.name += " " + cell;
    }
  }
}

// The main row's names stand wherever they tell the columns of a group apart, as they do with no row above.
std::vector<Heading> join_above(const Grid& grid, std::size_t main) {
  const std::size_t width = std::max(filled_width(grid, main - 1), filled_width(grid, main));
  const std::vector<std::string> groups = spread_over_groups(grid, main - 1, width);
  std::map<std::string_view, std::size_t> uses;
  for (std::size_t column = 0; column < width; ++column) ++uses[grid.cell(main, column)];
  std::map<std::string, bool> needs_group;
  for (std::size_t column = 0; column < width; ++column) {
    const std::string_view own = grid.cell(main, column);
    needs_group[groups[column]] |= own.empty() || uses[own] > 1 || is_unit(own);
  }
  std::vector<Heading> headings;
  headings.reserve(groups.size());
  for (const std::string& group : groups) headings.push_back({group});
  join_below(headings, grid, main);
  for (std::size_t column = 0; column < width; ++column)
    if (const std::string& group = groups[column]; !needs_group[group] && !group.empty())
      headings[column] = {std::string(grid.cell(main, column)), {group}};
  return headings;
}

}  // namespace

Header find_header(const Grid& grid, bool expected) {
  constexpr std::size_t most_rows_below = 2;  // Of names, and of units.
  const HeaderFinder finder(grid);
  const auto [named, first] = finder.find(expected);
  const std::optional<std::size_t> years = row_of_years(grid, finder, named);
  if (!named && !years) {
    Header none{first, first, first};
    for (std::size_t column = 1; column <= grid.width(first); ++column)
      none.headings.push_back({std::to_string(column)});
    return none;
  }
  const std::size_t main = years ? *years : *named;
  Header header{main, main, main + 1};
  while (header.end < grid.rows() && header.end <= main + most_rows_below &&
         continues_header(grid, finder, header.end, main))
    ++header.end;
  if (main > 0 && heads_groups(grid, finder, main - 1)) {
    header.top = main - 1;
    header.headings = join_above(grid, main);
  } else if (header.end > main + 1) {
    const std::size_t width = std::max(filled_width(grid, main), filled_width(grid, main + 1));
    for (const std::string& name : spread_over_groups(grid, main, width)) header.headings.push_back({name});
  } else {
    for (std::size_t column = 0; column < filled_width(grid, main); ++column)
      header.headings.push_back({std::string(grid.cell(main, column))});
  }
  for (std::size_t row = main + 1; row < header.end; ++row) join_below(header.headings, grid, row);
  return header;
}

}  // namespace granary

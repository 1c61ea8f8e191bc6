#include <algorithm>
#include <array>
#include <cmath>
#include <span>

#include "host/base/tables/dates.hpp"
#include "host/base/tables/numerals.hpp"
#include "host/base/tables/table_layout.hpp"
#include "host/base/tables/text.hpp"

namespace granary {
namespace {

// How far rounding may move a stated sum or mean from the true one, as a part of it.
constexpr double sum_rounding = 1e-3;
constexpr double mean_rounding = 5e-3;

// How plainly a cell says that its row is a total, the plainest last.
enum class Hint { none, partial, exact };

// "Total" is exact. "Iowa Total" is partial, and so is "Total loss", which may be an honest name.
Hint hint_of(std::string_view cell) {
  if (cell.size() < 3 || cell.size() > 80) return Hint::none;
  if (cell.size() <= 16 && !is_digit(cell[0]) && is_total_label(cell)) return Hint::exact;
  // Few names have the "ot" of "total", and looking for it costs far less than folding the case.
  const auto is_ot = [](char first, char second) { return (first | ' ') == 'o' && (second | ' ') == 't'; };
  if (std::ranges::adjacent_find(cell, is_ot) == cell.end()) return Hint::none;
  if (cell.find("otal") == std::string::npos && cell.find("OTAL") == std::string::npos) return Hint::none;
  const std::string text = lower_case(cell);
  for (const char* word : {"total ", "total:", "totals ", "subtotal ", "grand total "})
    if (text.starts_with(word)) return Hint::partial;
  for (const char* word : {" total", " totals", " subtotal", " total:", "(total)"})
    if (text.ends_with(word)) return Hint::partial;
  return Hint::none;
}

// A row that may be a total, by its position among the layout's rows.
struct Candidate {
  std::size_t position = 0;
  bool certain = false;
};

// Where the first column's labels are written once, a row is labelled by the last column of labels.
bool is_unlabelled(const Grid& grid, const TableLayout& layout, std::uint32_t row) {
  const bool written_once = !layout.label_rows.empty() && !layout.label_rows[0].empty();
  return grid.cell(row, 0).empty() && (!written_once || grid.cell(row, layout.label_rows.size() - 1).empty());
}

// Whether the row has a gap, before its last cell, where its neighbour has a label.
bool lacks_label_of(const Grid& grid, std::uint32_t row, std::uint32_t neighbour) {
  const std::size_t width = filled_width(grid, row);
  for (std::size_t column = 0; column < width; ++column) {
    const std::string_view beside = grid.cell(neighbour, column);
    if (grid.cell(row, column).empty() && !beside.empty() && (column == 0 || may_label_row(beside))) return true;
  }
  return false;
}

// A label is beyond doubt where it comes first, or leaves empty a column that the row of data beside it fills.
std::optional<Candidate> candidate_at(const Grid& grid, const TableLayout& layout, std::size_t position,
                                      std::uint32_t neighbour) {
  const std::uint32_t row = layout.rows[position];
  Hint hint = Hint::none;
  bool leads = false;
  for (std::size_t column = 0; column < grid.width(row); ++column) {
    const std::string_view cell = grid.cell(row, column);
    if (cell.empty() || (is_digit(cell.front()) && is_digit(cell.back()))) continue;
    const Hint here = hint_of(cell);
    leads |= column == 0 && here == Hint::exact;
    hint = std::max(hint, here);
  }
  const bool last = position + 1 == layout.rows.size();
  if (hint == Hint::none && !(last && position > 1 && is_unlabelled(grid, layout, row))) return {};
  const bool gaps = lacks_label_of(grid, row, neighbour);
  const bool in_years =
      hint == Hint::partial && hint_of(grid.cell(row, 0)) == hint && is_number(grid.cell(neighbour, 0));
  return Candidate{position, leads || in_years || (hint != Hint::none && gaps)};
}

// Marks the candidates that equal, in this column, the sum of the rows since the last candidate, or up to the next, or
// of all rows.
void confirm_by_sums(const Grid& grid, const TableLayout& layout, std::size_t column, char mark,
                     std::vector<Candidate>& candidates) {
  const auto value = [&](std::size_t position) {
    return number_or_zero(grid.cell(layout.rows[position], column), mark);
  };
  std::vector<double> sums(candidates.size() + 1);
  std::vector<std::size_t> counts(sums.size());
  double whole = 0;
  for (std::size_t position = 0, block = 0; position < layout.rows.size(); ++position) {
    if (block < candidates.size() && candidates[block].position == position) {
      ++block;
      continue;
    }
    const double addend = value(position);
    sums[block] += addend;
    whole += addend;
    ++counts[block];
  }
  for (std::size_t i = 0; i < candidates.size(); ++i) {
    const double stated = value(candidates[i].position);
    const auto equals = [&](double sum) {
      return stated != 0 && std::abs(stated - sum) <= sum_rounding * std::abs(stated);
    };
    candidates[i].certain |=
        equals(whole) || (counts[i] > 1 && equals(sums[i])) || (counts[i + 1] > 1 && equals(sums[i + 1]));
  }
}

// Whether each number in the row is the mean of those above it, and one at least differs from the last of those.
bool holds_means(const Grid& grid, std::span<const std::uint32_t> before, std::uint32_t row, char mark) {
  bool differs = false;
  for (std::size_t column = 0; column < grid.width(row); ++column) {
    const auto value = [&](std::uint32_t at) { return number_or_zero(grid.cell(at, column), mark); };
    if (value(row) == 0) continue;
    double sum = 0;
    for (const std::uint32_t other : before) sum += value(other);
    const double mean = sum / static_cast<double>(before.size());
    if (std::abs(mean - value(row)) > mean_rounding * std::abs(value(row))) return false;
    differs |= value(row) != value(before.back());
  }
  return differs;
}

// "Average" may be an honest name, and SD a state. A statistic stands in a column of years or dates, or beside empty
// labels, or over the means.
bool is_surely_statistic(const Grid& grid, std::span<const std::uint32_t> before, std::uint32_t row,
                         std::size_t column) {
  const std::string_view above = grid.cell(before.back(), column);
  if (is_value(above) || find_year(above)) return true;
  if (grid.cell(row, column).size() <= 2) return false;
  for (std::size_t other = 0; other < grid.width(row); ++other) {
    const std::string_view label = grid.cell(before.back(), other);
    if (grid.cell(row, other).empty() && !label.empty() && may_label_row(label)) return true;
  }
  return before.size() > 2 && (holds_means(grid, before, row, '.') || holds_means(grid, before, row, ','));
}

// The rows of statistics at the foot. One that is beyond doubt vouches for the others.
std::vector<std::uint32_t> statistics_at_foot(const Grid& grid, const TableLayout& layout) {
  const auto label = [&](std::uint32_t row) { return grid.cell(row, first_filled_column(grid, row)); };
  std::size_t end = layout.rows.size();
  while (end > 1 && (is_statistic_label(label(layout.rows[end - 1])) || is_total_label(label(layout.rows[end - 1]))))
    --end;
  std::vector<std::uint32_t> found;
  bool certain = false;
  for (const std::uint32_t row : std::span(layout.rows).subspan(end)) {
    if (!is_statistic_label(label(row))) continue;
    found.push_back(row);
    if (!certain && found.size() < 10)
      certain = is_surely_statistic(grid, std::span(layout.rows).first(end), row, first_filled_column(grid, row));
  }
  return certain ? found : std::vector<std::uint32_t>{};
}

}  // namespace

bool is_total_label(std::string_view cell) {
  if (cell.size() < 3 || cell.size() > 16) return false;
  if ((cell[0] & 0x80) != 0) return header_is(cell, {"合计", "总计", "小计", "合計", "합계", "итого", "всего"});
  if (const char first = static_cast<char>(cell[0] | ' '); first != 't' && first != 'g' && first != 's') return false;
  std::string word = lower_case(cell);
  std::erase_if(word, [](char c) { return c == ' ' || c == '-' || c == ':' || c == '*' || c == '_'; });
  constexpr auto labels = std::to_array<std::string_view>(
      {"total", "totals", "grandtotal", "subtotal", "subtotals", "sum", "summe", "gesamt", "gesamtergebnis", "totaal",
       "totale", "totalgeneral", "totalgénéral", "soustotal", "totalgeral", "toplam"});
  return std::ranges::count(labels, word) > 0;
}

bool is_statistic_label(std::string_view cell) {
  if (std::ranges::any_of(cell, is_digit) && cell.find(' ') == std::string::npos) return false;  // A code: SD390043.
  std::string words;
  for (const char letter : lower_case(cell.substr(0, 60)))
    if (is_letter(letter) || (letter & 0x80) != 0) words += letter;
  for (const std::string_view qualifier :
       {"years", "year", "yr", "all", "weighted", "simple", "overall", "annual", "grand"})
    if (const std::size_t at = words.find(qualifier); at != std::string::npos) words.erase(at, qualifier.size());
  return header_is(words, {"average", "averages",     "avg",        "mean",     "median", "min",    "minimum",
                           "max",     "maximum",      "sd",         "std",      "stdev",  "stddev", "standarddeviation",
                           "moyenne", "durchschnitt", "mittelwert", "promedio", "media",  "média",  "平均"});
}

std::vector<std::uint32_t> remove_totals(const Grid& grid, TableLayout& layout) {
  if (layout.rows.empty()) return {};
  std::vector<std::uint32_t> totals = statistics_at_foot(grid, layout);
  const auto is_removed = [&](std::uint32_t row) { return std::ranges::binary_search(totals, row); };
  std::erase_if(layout.rows, is_removed);
  std::vector<Candidate> candidates;
  std::uint32_t neighbour = layout.rows[layout.rows.size() / 2];
  for (std::size_t position = 0; position < layout.rows.size(); ++position) {
    const std::optional<Candidate> candidate = candidate_at(grid, layout, position, neighbour);
    if (candidate) candidates.push_back(*candidate);
    if (!candidate) neighbour = layout.rows[position];
  }
  for (std::size_t column = layout.headings.size(); column-- > 0;)
    for (const char mark : {'.', ','})
      if (std::ranges::any_of(candidates, [&](const Candidate& candidate) {
            return !candidate.certain && is_number(grid.cell(layout.rows[candidate.position], column));
          }))
        confirm_by_sums(grid, layout, column, mark, candidates);
  for (const Candidate& candidate : candidates)
    if (candidate.certain) totals.push_back(layout.rows[candidate.position]);
  std::ranges::sort(totals);
  std::erase_if(layout.rows, is_removed);
  return totals;
}

}  // namespace granary

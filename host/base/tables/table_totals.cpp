#include <algorithm>
#include <array>
#include <cmath>

#include "host/base/tables/numerals.hpp"
#include "host/base/tables/table_layout.hpp"
#include "host/base/tables/text.hpp"

namespace granary {
namespace {

enum class Hint { none, partial, exact };

// "Total" is exact. "Iowa Total" is partial, and so is "Total loss", which may be an honest name.
Hint hint_of(std::string_view cell) {
  if (cell.size() < 3 || cell.size() > 80) return Hint::none;
  if (cell.size() <= 16 && !is_digit(cell[0]) && is_total_label(cell)) return Hint::exact;
  if (cell.find("otal") == std::string::npos && cell.find("OTAL") == std::string::npos) return Hint::none;
  const std::string text = lower_case(cell);
  for (const char* word : {"total ", "total:", "totals ", "subtotal ", "grand total "})
    if (text.starts_with(word)) return Hint::partial;
  for (const char* word : {" total", " totals", " subtotal", " total:", "(total)"})
    if (text.ends_with(word)) return Hint::partial;
  return Hint::none;
}

struct Candidate {
  std::size_t position = 0;
  bool certain = false;
};

// A label is beyond doubt where it comes first, or leaves empty a column that the row above fills.
std::optional<Candidate> candidate_at(const Grid& grid, const TableLayout& layout, std::size_t position) {
  const std::uint32_t row = layout.rows[position];
  Hint hint = Hint::none;
  bool leads = false;
  bool gaps = false;
  for (std::size_t column = 0; column < grid.width(row); ++column) {
    const Hint here = hint_of(grid.cell(row, column));
    leads |= column == 0 && here == Hint::exact;
    hint = std::max(hint, here);
  }
  const bool last = position + 1 == layout.rows.size();
  if (hint == Hint::none && !(last && position > 1 && grid.cell(row, 0).empty())) return {};
  const std::uint32_t neighbour = layout.rows[position > 0 ? position - 1 : layout.rows.size() / 2];
  std::size_t last_filled = grid.width(row) - 1;
  while (grid.cell(row, last_filled).empty()) --last_filled;
  for (std::size_t column = 0; column < last_filled; ++column)
    gaps |= grid.cell(row, column).empty() && !grid.cell(neighbour, column).empty() &&
            (column == 0 || !is_number(grid.cell(neighbour, column)));
  const bool in_years =
      hint == Hint::partial && hint_of(grid.cell(row, 0)) == hint && is_number(grid.cell(neighbour, 0));
  return Candidate{position, leads || in_years || (hint != Hint::none && gaps)};
}

// Marks the candidates that equal, in this column, the sum of the rows since the last candidate, or up to the next, or
// of all rows. Rounding may move a sum by a part in a thousand.
void confirm_by_sums(const Grid& grid, const TableLayout& layout, std::size_t column, char mark,
                     std::vector<Candidate>& candidates) {
  const auto value = [&](std::size_t position) {
    return parse_number(grid.cell(layout.rows[position], column), mark).value_or(Numeral{}).value;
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
    const auto equals = [&](double sum) { return stated != 0 && std::abs(stated - sum) <= 1e-3 * std::abs(stated); };
    candidates[i].certain |=
        equals(whole) || (counts[i] > 1 && equals(sums[i])) || (counts[i + 1] > 1 && equals(sums[i + 1]));
  }
}

}  // namespace

bool is_total_label(std::string_view cell) {
  if (cell.size() < 3 || cell.size() > 16) return false;
  if (const char first = static_cast<char>(cell[0] | ' '); first != 't' && first != 'g' && first != 's') return false;
  std::string word = lower_case(cell);
  std::erase_if(word, [](char c) { return c == ' ' || c == '-' || c == ':' || c == '*' || c == '_'; });
  constexpr auto labels = std::to_array<std::string_view>({"total", "totals", "grandtotal", "subtotal", "subtotals",
                                                           "sum", "summe", "gesamt", "gesamtergebnis", "totaal",
                                                           "totale", "totalgeneral", "totalgénéral", "soustotal"});
  return std::ranges::count(labels, word) > 0;
}

std::vector<std::uint32_t> remove_totals(const Grid& grid, TableLayout& layout) {
  std::vector<Candidate> candidates;
  for (std::size_t position = 0; position < layout.rows.size(); ++position)
    if (const auto candidate = candidate_at(grid, layout, position)) candidates.push_back(*candidate);
  for (std::size_t column = layout.names.size(); column-- > 0;)
    for (const char mark : {'.', ','})
      if (std::ranges::any_of(candidates, [&](const Candidate& candidate) {
            return !candidate.certain && is_number(grid.cell(layout.rows[candidate.position], column));
          }))
        confirm_by_sums(grid, layout, column, mark, candidates);
  std::vector<std::uint32_t> totals;
  for (const Candidate& candidate : candidates)
    if (candidate.certain) totals.push_back(layout.rows[candidate.position]);
  std::erase_if(layout.rows, [&](std::uint32_t row) { return std::ranges::binary_search(totals, row); });
  return totals;
}

}  // namespace granary

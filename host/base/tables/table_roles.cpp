#include <algorithm>
#include <charconv>
#include <cmath>

#include "host/base/core/fail.hpp"
#include "host/base/core/words.hpp"
#include "host/base/tables/numerals.hpp"
#include "host/base/tables/table.hpp"

namespace granary {
namespace {

constexpr std::size_t sampled_cells = 1000;

// The sum of a column's first numbers, and whether all of them are whole.
struct SampleSum {
  double sum = 0;
  bool whole = true;
};

SampleSum sample_sum(const Table& table, std::size_t column) {
  SampleSum found;
  for (std::size_t row = 0; row < std::min(table.rows(), sampled_cells); ++row) {
    const std::optional<Numeral> numeral = parse_number_with_either_mark(table.cell(row, column));
    if (!numeral) continue;
    found.sum += std::abs(numeral->value);
    found.whole &= numeral->value == std::floor(numeral->value);
  }
  found.sum *= table.unit(column).scale.value_or(1);
  return found;
}

// "Claims" may be their number or their amount, and "Coverage" a level or a sum. Whole numbers or fractions that are a
// small part of a rival's are not the money.
bool counts_beside(const Table& table, std::size_t column, std::size_t rival) {
  constexpr double least_mean_claim = 50;
  if (table.unit(column).kind == ColumnKind::amount) return false;
  const SampleSum own = sample_sum(table, column);
  const bool are_fractions = own.sum <= static_cast<double>(std::min(table.rows(), sampled_cells));
  return (own.whole || are_fractions) && own.sum > 0 && least_mean_claim * own.sum < sample_sum(table, rival).sum;
}

// R and pandas write their row numbers in a first column that has no name.
bool holds_row_numbers(const Table& table, std::size_t column) {
  if (column > 0 || table.names().size() < 2 || !header_is(table.names()[0], {"", "unnamed0"})) return false;
  double earlier = -1;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const std::optional<Numeral> numeral = parse_number(table.cell(row, 0), '.');
    if (!numeral || numeral->value <= earlier || numeral->value != std::floor(numeral->value)) return false;
    earlier = numeral->value;
  }
  return true;
}

}  // namespace

std::string Table::listed_names() const {
  return has_header() ? "the columns are: " + join(names_, 30)
                      : fmt::format("the file has no header, so its columns are named 1 to {}", names_.size());
}

std::vector<std::size_t> Table::matches(const std::string& name) const {
  if (std::vector<std::size_t> found = index_.named(name); !found.empty()) {
    if (name.starts_with('@')) std::erase_if(found, [&](std::size_t column) { return names_[column] != name; });
    return found;
  }
  std::size_t position = 0;
  const char* end = std::from_chars(name.data(), name.data() + name.size(), position).ptr;
  if (end == name.data() + name.size() && position >= 1 && position <= names_.size()) return {position - 1};
  return {};
}

std::optional<std::size_t> Table::find(const std::string& name) const {
  const std::vector<std::size_t> found = matches(name);
  if (found.size() > 1)
    granary::reject("{}: columns {} ({}) and {} ({}) both match '{}'; rename one, or give its number as the name",
                    source(), found[0] + 1, names_[found[0]], found[1] + 1, names_[found[1]], name);
  return found.empty() ? std::nullopt : std::optional(found[0]);
}

std::size_t Table::column(const std::string& name) const {
  if (const auto found = find(name)) return *found;
  if (const std::vector<std::size_t> loose = index_.loosely_named(name); loose.size() == 1) return loose[0];
  granary::reject("{}: no column is named '{}'; {}{}", source(), name,
                  has_header() ? fmt::format("the nearest is '{}'; ", nearest_word(name, names_)) : "", listed_names());
}

std::vector<std::size_t> Table::candidates(const Role& role) const {
  std::vector<std::size_t> found;
  for (const bool loosely : {false, true})
    for (const std::vector<std::size_t>& group : index_.matching(role, loosely))
      for (const std::size_t column : group)
        if (std::ranges::count(found, column) == 0) found.push_back(column);
  return found;
}

// A column under the role's own name has no rival.
std::vector<std::size_t> Table::best_matches(const Role& role, bool loosely) const {
  const auto is_unfit = [&](std::size_t column) {
    const std::optional<ColumnKind> kind = unit(column).kind;
    if (role.kind == ColumnKind::key) return loosely && kind.has_value();  // "Crop area" is not the crop.
    return kind.value_or(role.kind) != role.kind;
  };
  std::vector<std::vector<std::size_t>> groups = index_.matching(role, loosely);
  std::vector<std::size_t> found;
  for (std::size_t i = 0; i < groups.size(); ++i) {
    std::vector<std::size_t>& group = groups[i];
    std::erase_if(group, is_unfit);
    if (group.size() > 1 && loosely && role.kind == ColumnKind::key) group.clear();
    if (group.size() > 1 && found.empty())
      granary::reject(
          "{}: columns {} ({}) and {} ({}) both match the {}; choose one by its name or number, as in --column {}={}",
          source(), group[0] + 1, names_[group[0]], group[1] + 1, names_[group[1]], role.name, role.name, group[0] + 1);
    if (!group.empty() && std::ranges::count(found, group[0]) == 0) found.push_back(group[0]);
    if (i == 0 && !found.empty()) break;
  }
  return found;
}

std::vector<std::size_t> Table::find_role(const Role& role, const ColumnChoices& choices) const {
  std::vector<std::size_t> found;
  if (const std::string chosen = choices.names(role.name); !chosen.empty()) {
    if (std::ranges::count(names_, chosen) > 0) return {column(chosen)};
    for (const std::string& name : split(chosen, ',')) found.push_back(column(name));
    return found;
  }
  found = best_matches(role, false);
  if (found.empty()) found = best_matches(role, true);
  while (role.kind == ColumnKind::amount && found.size() > 1) {
    const bool first_is_count = counts_beside(*this, found[0], found[1]);
    if (!first_is_count && !counts_beside(*this, found[1], found[0])) break;
    const auto dropped = found.begin() + (first_is_count ? 0 : 1);
    notes_->inform(
        "{}: '{}' holds far smaller numbers than its rival, so it was taken for a count or a share, and not for the {}",
        source(), names_[*dropped], role.name);
    found.erase(dropped);
  }
  if (found.size() > 1) {
    // A state beside a county is usual. Two amounts that could each be the one are not.
    notes_->add(
        {is_numeric(found[0]), fmt::format("{}: took '{}' as the {}, though '{}' could be; --column {}=NAME chooses",
                                           source(), names_[found[0]], role.name, names_[found[1]], role.name)});
    found.resize(1);
  }
  return found;
}

std::vector<std::size_t> Table::key_columns(const Role& role, const ColumnChoices& choices) const {
  std::vector<std::size_t> found = find_role(role, choices);
  if (!found.empty()) return found;
  std::string unfit;
  for (const std::size_t column : candidates(role))
    if (const std::optional<ColumnKind> kind = unit(column).kind; kind && role.kind == ColumnKind::amount)
      unfit = fmt::format(" ('{0}' is a {1}; if it is money, say so with --column-unit '{0}=1')", names_[column],
                          word_for(*kind));
  granary::reject("{}: no column holds the {}{}; name one with --column {}=NAME; {}", source(), role.name, unfit,
                  role.name, listed_names());
}

std::size_t Table::role_column(const Role& role, const ColumnChoices& choices) const {
  const std::vector<std::size_t> found = key_columns(role, choices);
  if (found.size() > 1)
    granary::reject("--column {}={}: this role takes one column", role.name, choices.names(role.name));
  return found[0];
}

ColumnChoices choices_for(const Table& table, const Table& other, const std::string& role,
                          const ColumnChoices& choices) {
  const std::string first = split(choices.names(role), ',')[0];
  return table.matches(first).empty() && !other.matches(first).empty() ? choices.without(role) : choices;
}

bool Table::is_numeric(std::size_t column) const {
  int balance = 0;
  for (std::size_t row = 0, seen = 0; row < rows() && seen < sampled_cells; ++row) {
    if (is_gap(cell(row, column))) continue;
    balance += is_number(cell(row, column)) || type(row, column) == CellType::uncalculated_formula ? 1 : -1;
    ++seen;
  }
  return balance > 0;
}

Table::FreeColumns Table::free_columns(const std::vector<std::size_t>& taken) const {
  FreeColumns found;
  for (std::size_t column = 0; column < names_.size(); ++column)
    if (std::ranges::count(taken, column) == 0 && !holds_row_numbers(*this, column))
      (is_numeric(column) ? found.numeric : found.other).push_back(column);
  return found;
}

}  // namespace granary

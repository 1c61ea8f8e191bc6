#include "host/base/tables/table.hpp"

#include <algorithm>
#include <charconv>
#include <numeric>

#include "host/base/core/fail.hpp"
#include "host/base/core/words.hpp"
#include "host/base/tables/rma.hpp"
#include "host/base/tables/table_layout.hpp"
#include "host/base/tables/text.hpp"

namespace granary {

std::string name_key(std::string_view name) {
  std::string key = lower_case(trim(name));
  if (key.size() > 1 && key.ends_with('.')) key.pop_back();
  std::ranges::replace_if(key, [](char c) { return c == '\t' || c == '\n'; }, ' ');
  key.erase(std::unique(key.begin(), key.end(), [](char a, char b) { return a == ' ' && b == ' '; }), key.end());
  return key;
}

std::string header_key(std::string_view header) {
  std::string key;
  int depth = 0;
  for (const char letter : name_key(header)) {
    depth += (letter == '(' || letter == '[') - (letter == ')' || letter == ']');
    if (depth <= 0 && (is_letter(letter) || is_digit(letter) || (letter & 0x80) != 0)) key += letter;
  }
  for (const std::string_view currency : {"usd", "cad", "eur", "€", "£"})
    if (key.size() > currency.size() + 3 && key.ends_with(currency)) key.erase(key.size() - currency.size());
  return key;
}

ColumnChoices::ColumnChoices(const std::vector<std::string>& words, const std::vector<std::string>& roles) {
  for (const std::string& word : words) {
    const std::size_t equals = word.find('=');
    if (equals == std::string::npos || equals + 1 == word.size())
      reject("--column {}: write ROLE=NAME, where ROLE is one of {}", word, join(roles));
    const std::string role = name_key(word.substr(0, equals));
    if (std::ranges::count(roles, role) == 0)
      reject("--column {}: '{}' is not a role; the nearest is '{}', of {}", word, role, nearest_word(role, roles),
             join(roles));
    if (!names(role).empty()) reject("--column {}: the role '{}' is given twice", word, role);
    chosen_.emplace_back(role, word.substr(equals + 1));
  }
}

std::string ColumnChoices::names(const std::string& role) const {
  for (const auto& [key, names] : chosen_)
    if (key == role) return names;
  return {};
}

Table::Table(Grid grid, Notes& notes, bool expected) : grid_(std::move(grid)), notes_(&notes) {
  TableLayout layout = find_layout(grid_, expected, notes);
  names_ = std::move(layout.names);
  rows_ = std::move(layout.rows);
  has_header_ = layout.has_header;
  notes.inform("{}: read {} {}{}", source(), format_count(rows()), rows() == 1 ? "row" : "rows",
               has_header_ ? "" : " with no header");
}

Table::Table(Grid grid, std::vector<std::string> names, Notes& notes)
    : grid_(std::move(grid)), notes_(&notes), names_(std::move(names)), rows_(grid_.rows()) {
  std::iota(rows_.begin(), rows_.end(), 0);
}

void Table::reject(std::size_t row, std::size_t column, const std::string& problem) const {
  granary::reject("{}:{}: column {}{}: {}", source(), line(row), column + 1,
                  has_header_ && !names_[column].empty() ? " (" + names_[column] + ")" : "", problem);
}

void Table::keep_rows(const std::vector<bool>& kept) {
  std::size_t count = 0;
  for (std::size_t row = 0; row < rows_.size(); ++row)
    if (kept[row]) rows_[count++] = rows_[row];
  rows_.resize(count);
}

std::string Table::listed_names() const {
  return has_header_ ? "the columns are: " + join(names_, 30)
                     : fmt::format("the file has no header, so its columns are named 1 to {}", names_.size());
}

// The closest kind of match that finds any column decides.
std::vector<std::size_t> Table::matches(const std::string& name) const {
  std::vector<std::size_t> found;
  for (const auto key : {+[](std::string_view text) { return std::string(text); }, name_key, header_key}) {
    const std::string wanted = key(name);
    for (std::size_t column = 0; column < names_.size() && !wanted.empty(); ++column)
      if (key(names_[column]) == wanted) found.push_back(column);
    if (!found.empty()) break;
  }
  return found;
}

std::optional<std::size_t> Table::find(const std::string& name) const {
  const std::vector<std::size_t> found = matches(name);
  if (found.size() > 1)
    granary::reject("{}: columns {} ({}) and {} ({}) both match '{}'; rename one, or give its number as the name",
                    source(), found[0] + 1, names_[found[0]], found[1] + 1, names_[found[1]], name);
  if (!found.empty()) return found[0];
  std::size_t position = 0;
  const char* end = std::from_chars(name.data(), name.data() + name.size(), position).ptr;
  if (end != name.data() + name.size() || position < 1 || position > names_.size()) return {};
  return position - 1;
}

std::size_t Table::column(const std::string& name) const {
  if (const auto found = find(name)) return *found;
  granary::reject("{}: no column is named '{}'; {}{}", source(), name,
                  has_header_ ? fmt::format("the nearest is '{}'; ", nearest_word(name, names_)) : "", listed_names());
}

std::vector<std::size_t> Table::find_role(const Role& role, const ColumnChoices& choices) const {
  std::vector<std::size_t> found;
  if (const std::string chosen = choices.names(role.name); !chosen.empty()) {
    if (std::ranges::count(names_, chosen) > 0) return {column(chosen)};
    for (const std::string& name : split(chosen, ',')) found.push_back(column(name));
    return found;
  }
  if (const auto named = find(role.name)) return {*named};
  for (const std::string& synonym : role.synonyms)
    if (const auto named = find(synonym); named && std::ranges::count(found, *named) == 0) found.push_back(*named);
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
  if (found.empty())
    granary::reject("{}: no column holds the {}; name one with --column {}=NAME; {}", source(), role.name, role.name,
                    listed_names());
  return found;
}

std::size_t Table::role_column(const Role& role, const ColumnChoices& choices) const {
  const std::vector<std::size_t> found = key_columns(role, choices);
  if (found.size() > 1)
    granary::reject("--column {}={}: this role takes one column", role.name, choices.names(role.name));
  return found[0];
}

Table read_table(const Data& data, Notes& notes) { return open_table(read_grid(data, notes), notes); }

}  // namespace granary

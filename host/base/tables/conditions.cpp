#include "host/base/tables/conditions.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "host/base/core/fail.hpp"
#include "host/base/core/words.hpp"
#include "host/base/tables/text.hpp"

namespace granary {
namespace {

// The values wanted and unwanted of one column, by their keys.
struct ValueFilter {
  std::set<std::string> wanted, unwanted;

  [[nodiscard]] bool accepts(const std::string& key) const {
    return (wanted.empty() || wanted.contains(key)) && !unwanted.contains(key);
  }
};

// Returns the keys of the values in the conditions that some row has.
std::set<std::string> filter_rows(const Table& table, std::size_t column, const ValueFilter& filter,
                                  std::vector<bool>& kept) {
  std::set<std::string> seen;
  bool accepted = false;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    if (row == 0 || table.label(row, column) != table.label(row - 1, column)) {
      const std::string key = name_key(table.label(row, column));
      accepted = filter.accepts(key);
      if (filter.wanted.contains(key) || filter.unwanted.contains(key)) seen.insert(key);
    }
    kept[row] = kept[row] && accepted;
  }
  return seen;
}

}  // namespace

RowConditions::RowConditions(const std::vector<std::string>& words) {
  for (const std::string& word : words) {
    const std::size_t equals = word.find('=');
    if (equals == std::string::npos || equals == 0) reject("--where {}: write COLUMN=VALUE or COLUMN!=VALUE", word);
    const bool wanted = word[equals - 1] != '!';
    if (word[equals - 1] == '<' || word[equals - 1] == '>')
      reject("--where {}: write COLUMN=VALUE or COLUMN!=VALUE; values are compared as text", word);
    conditions_.push_back(
        {word, word.substr(0, wanted ? equals : equals - 1), name_key(word.substr(equals + 1)), wanted});
  }
}

bool RowConditions::mentions(const std::string& column) const {
  return std::ranges::count(conditions_, column, &Condition::column) > 0;
}

bool RowConditions::accepts(const std::string& column, std::string_view value) const {
  ValueFilter filter;
  for (const Condition& condition : conditions_)
    if (condition.column == column) (condition.wanted ? filter.wanted : filter.unwanted).insert(condition.value);
  return filter.accepts(name_key(value));
}

void RowConditions::apply_possible(Table& table, Notes& notes) {
  std::map<std::size_t, ValueFilter> filters;
  std::vector<std::string> words;
  std::erase_if(conditions_, [&](const Condition& condition) {
    const std::optional<std::size_t> column = table.find(condition.column);
    if (!column) return false;
    (condition.wanted ? filters[*column].wanted : filters[*column].unwanted).insert(condition.value);
    words.push_back(condition.word);
    return true;
  });
  if (filters.empty()) return;
  std::vector<bool> kept(table.rows(), true);
  std::vector<std::string> unmet;
  for (const auto& [column, filter] : filters) {
    const std::set<std::string> seen = filter_rows(table, column, filter, kept);
    for (const std::set<std::string>& values : {filter.wanted, filter.unwanted})
      for (const std::string& value : values)
        if (!seen.contains(value) && !table.names()[column].starts_with('@'))
          unmet.push_back(table.names()[column] + "=" + value);
  }
  table.keep_rows(kept);
  if (!unmet.empty() && table.rows() > 0) notes.warn("{}: no row has {}", table.source(), join(unmet));
  notes.inform("{}: kept the {} rows with {}", table.source(), format_count(table.rows()), join(words));
}

void RowConditions::apply_all(Table& table, Notes& notes) {
  for (Condition& condition : conditions_) condition.column = table.names()[table.column(condition.column)];
  apply_possible(table, notes);
}

Table read_table_where(const Data& data, Notes& notes, const ReadingOptions& reading) {
  Table table = read_table(data, notes, reading);
  RowConditions(reading.where).apply_all(table, notes);
  if (table.rows() == 0) reject("{}: no row has {}", table.source(), join(reading.where));
  return table;
}

}  // namespace granary

#include <algorithm>
#include <unordered_map>

#include "host/base/core/words.hpp"
#include "host/base/tables/table.hpp"
#include "host/base/tables/text.hpp"

namespace granary {
namespace {

// The first row that can only have the day first, the first that can only have the month, and the first that can have
// both.
struct OrderEvidence {
  std::optional<std::size_t> day_first, month_first, either;
};

OrderEvidence evidence_of_order(const Table& table, std::size_t column) {
  OrderEvidence evidence;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const std::string_view cell = table.cell(row, column);
    const std::size_t first = cell.find_first_of("/.- ");
    if (first == 0 || first > 2 || first + 1 >= cell.size() || !is_digit(cell[first + 1])) continue;
    const auto date = parse_date(cell, DateOrder::day_first);
    if (!date || date->day == date->month || cell.find(cell[first], first + 1) == std::string::npos) continue;
    const bool leads = std::atoi(std::string(cell.substr(0, first)).c_str()) == date->day;
    auto& found = date->day <= 12 ? evidence.either : leads ? evidence.day_first : evidence.month_first;
    if (!found) found = row;
  }
  return evidence;
}

// Whether the cells, read in this order, all fall on the first of a month.
bool starts_months(const Table& table, std::size_t column, DateOrder order) {
  for (std::size_t row = 0; row < table.rows(); ++row)
    if (const auto date = parse_date(table.cell(row, column), order); date && date->day != 1) return false;
  return table.rows() > 12;
}

// "Total 2019" and "before 2010" name a year, but are not that year's business.
bool stands_for_other_rows(const std::string& rest) {
  for (const std::string& word : split(lower_case(rest), ' '))
    if (is_total_label(word) || is_statistic_label(word) || (parse_month(word) && !is_digit(word[0])) ||
        header_is(word,
                  {"before", "pre", "prior", "until", "to", "since", "from", "after", "post", "earlier", "later"}))
      return true;
  return rest.find_first_of("<>+") != std::string::npos;
}

}  // namespace

std::optional<int> year_in_cell(std::string_view text) {
  if (const std::optional<int> year = parse_year(text)) return year;
  if (parse_date(text, DateOrder::day_first)) return {};
  const std::optional<YearInText> found = find_year(text);
  if (!found || stands_for_other_rows(found->rest)) return {};
  return found->year;
}

DateOrder Table::date_order(std::size_t column) const {
  const auto [day, month, either] = evidence_of_order(*this, column);
  if (day && month)
    reject(std::max(*day, *month), column,
           fmt::format("{} on line {} has the day first, but {} on line {} the month", in_quotes(cell(*day, column)),
                       line(*day), in_quotes(cell(*month, column)), line(*month)));
  if (day || month || !either) return month ? DateOrder::month_first : DateOrder::day_first;
  const std::string_view doubtful = cell(*either, column);
  if (doubtful.substr(0, 3).find('.') != std::string::npos) return DateOrder::day_first;
  for (const DateOrder order : {DateOrder::day_first, DateOrder::month_first}) {
    if (!starts_months(*this, column, order)) continue;
    notes_->inform("{}:{}: column {}: took {} and the other dates as the first days of months", source(), line(*either),
                   column + 1, in_quotes(doubtful));
    return order;
  }
  reject(*either, column, in_quotes(doubtful) + " could have the day or the month first; write dates as 2013-07-31");
}

std::vector<int> Table::years(std::size_t column) const {
  std::vector<int> values(rows());
  std::vector<std::string> marked;
  for (std::size_t row = 0; row < rows(); ++row) {
    const std::string_view text = label(row, column);
    if (row > 0 && text == label(row - 1, column)) {
      values[row] = values[row - 1];
    } else if (const auto year = parse_year(text)) {
      values[row] = *year;
    } else if (const auto date = parse_date(text, DateOrder::day_first)) {
      values[row] = date->year;
    } else if (const auto found = year_in_cell(text); found && type(row, column) != CellType::uncalculated_formula) {
      values[row] = *found;
      const std::string example = fmt::format("{} as {}", in_quotes(text), *found);
      if (marked.size() < 3 && std::ranges::count(marked, example) == 0) marked.push_back(example);
    } else {
      reject(row, column, described_cell(text) + " is not a year; write 2013, or a season as 2013/14");
    }
  }
  if (!marked.empty())
    notes_->warn("{}: took {}{}", source(), join(marked), marked.size() == 3 ? ", and any others likewise" : "");
  return values;
}

std::vector<Date> Table::dates(std::size_t column) const {
  const DateOrder order = date_order(column);
  // 2011-12 is a season only where every cell is one.
  bool seasons = true;
  for (std::size_t row = 0; row < rows() && seasons; ++row) seasons = year_in_cell(label(row, column)).has_value();
  std::vector<Date> values;
  if (seasons) {
    for (const int year : years(column)) values.push_back({year, 1, 1});
    return values;
  }
  for (std::size_t row = 0; row < rows(); ++row) {
    const std::string_view text = label(row, column);
    const std::optional<Date> date = parse_date(text, order);
    if (!date) reject(row, column, described_cell(text) + " is not a date; write 2013-07-31, 2013-07, 2013-Q3 or 2013");
    values.push_back(*date);
  }
  return values;
}

Labels Table::labels(const std::vector<std::size_t>& columns, Missing missing) const {
  Labels labels;
  labels.index.reserve(rows());
  std::unordered_map<std::string, std::uint32_t> by_spelling;
  std::unordered_map<std::string, std::uint32_t> by_key;
  std::string name;
  std::string earlier;
  for (std::size_t row = 0; row < rows(); ++row) {
    std::swap(name, earlier);
    name.clear();
    for (std::size_t i = 0; i < columns.size(); ++i) {
      const std::string_view text = missing == Missing::refused ? label(row, columns[i]) : cell(row, columns[i]);
      if ((text.empty() && missing == Missing::refused) || type(row, columns[i]) == CellType::uncalculated_formula)
        reject(
            row, columns[i],
            fmt::format("an empty cell, where a name is needed; fill it in, or leave such rows out with --where '{}!='",
                        names_[columns[i]]));
      if (i > 0) name += '/';
      name += text;
    }
    if (row > 0 && name == earlier) {
      labels.index.push_back(labels.index.back());
      continue;
    }
    const auto [spelling, is_new] = by_spelling.try_emplace(name);
    if (is_new) {
      spelling->second = by_key.try_emplace(name_key(name), labels.names.size()).first->second;
      if (spelling->second == labels.names.size()) labels.names.push_back(name);
    }
    labels.index.push_back(spelling->second);
  }
  return labels;
}

}  // namespace granary

#include <algorithm>
#include <cmath>
#include <unordered_map>

#include "host/base/core/numbers.hpp"
#include "host/base/tables/numerals.hpp"
#include "host/base/tables/table.hpp"
#include "host/base/tables/text.hpp"

namespace granary {
namespace {

// The first row that can be read one way only, for each way, and the first that reads differently both ways.
struct Evidence {
  std::optional<std::size_t> first_way, second_way, either;
};

// The first way is a decimal point.
Evidence evidence_of_mark(const Table& table, std::size_t column, std::size_t most_rows) {
  Evidence evidence;
  for (std::size_t row = 0; row < std::min(table.rows(), most_rows); ++row) {
    const std::string_view cell = table.cell(row, column);
    const bool has_comma = cell.find(',') != std::string::npos;
    if (!has_comma && (evidence.first_way || cell.find('.') == std::string::npos)) continue;
    const bool point = parse_number(cell, '.').has_value();
    const bool comma = parse_number(cell, ',').has_value();
    auto& first = point && comma ? evidence.either : point ? evidence.first_way : evidence.second_way;
    if ((point || comma) && !first) first = row;
  }
  return evidence;
}

// The first way is the day first.
Evidence evidence_of_order(const Table& table, std::size_t column) {
  Evidence evidence;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const std::string_view cell = table.cell(row, column);
    const std::size_t first = cell.find_first_of("/.- ");
    if (first == 0 || first > 2 || first + 1 >= cell.size() || !is_digit(cell[first + 1])) continue;
    const auto date = parse_date(cell, DateOrder::day_first);
    if (!date || date->day == date->month || cell.find(cell[first], first + 1) == std::string::npos) continue;
    const bool leads = std::atoi(std::string(cell.substr(0, first)).c_str()) == date->day;
    auto& found = date->day <= 12 ? evidence.either : leads ? evidence.first_way : evidence.second_way;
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

std::string described(std::string_view cell) { return cell.empty() ? "an empty cell" : in_quotes(cell); }

}  // namespace

bool Table::is_numeric(std::size_t column) const {
  int balance = 0;
  for (std::size_t row = 0, seen = 0; row < rows() && seen < 1000; ++row)
    if (!is_missing(cell(row, column))) balance += is_number(cell(row, column)) ? 1 : -1, ++seen;
  return balance > 0;
}

Table::FreeColumns Table::free_columns(const std::vector<std::size_t>& taken) const {
  FreeColumns found;
  for (std::size_t column = 0; column < names_.size(); ++column)
    if (std::ranges::count(taken, column) == 0) (is_numeric(column) ? found.numeric : found.other).push_back(column);
  return found;
}

std::vector<std::string> Table::names(const std::vector<std::size_t>& columns) const {
  std::vector<std::string> found;
  found.reserve(columns.size());
  for (const std::size_t column : columns) found.push_back(names_[column]);
  return found;
}

// 1,234 reads both ways. The column's other cells settle it, then the other columns, then the delimiter.
char Table::decimal_mark(std::size_t column) const {
  const auto [point, comma, either] = evidence_of_mark(*this, column, rows());
  if (point && comma)
    reject(std::max(*point, *comma), column,
           fmt::format("{} on line {} is written with a decimal point, but {} on line {} with a decimal comma",
                       in_quotes(cell(*point, column)), line(*point), in_quotes(cell(*comma, column)), line(*comma)));
  if (point || comma || !either) return comma ? ',' : '.';
  const std::string_view doubtful = cell(*either, column);
  const bool has_point = doubtful.find('.') != std::string::npos;
  const bool plain_format = grid_.delimiter == ',' || grid_.delimiter == 0;
  if (has_point && grid_.delimiter == 0) return '.';
  bool points = false;
  bool commas = false;
  for (std::size_t other = 0; other < std::min<std::size_t>(names_.size(), 200); ++other) {
    const Evidence evidence = evidence_of_mark(*this, other, 2000);
    points |= evidence.first_way.has_value();
    commas |= evidence.second_way.has_value();
  }
  if (points != commas) return commas ? ',' : '.';
  if (has_point && grid_.delimiter != ';') return '.';
  if (!plain_format)
    reject(*either, column,
           fmt::format("{} could have decimals or thousands, and nothing in the file says which; save it without "
                       "thousands separators, or with another number of decimals",
                       in_quotes(doubtful)));
  notes_->warn("{}:{}: column {}: took the comma in {} to mark thousands", source(), line(*either), column + 1,
               in_quotes(doubtful));
  return '.';
}

std::vector<double> Table::numbers(std::size_t column, Missing missing) const {
  const char mark = decimal_mark(column);
  std::vector<double> values(rows(), absent);
  std::optional<std::size_t> model;  // The first row with a unit, or else the first that is not zero.
  std::string_view unit;
  for (std::size_t row = 0; row < rows(); ++row) {
    const std::string_view text = cell(row, column);
    const auto numeral = parse_number(text, mark);
    if (!numeral && !is_missing(text)) reject(row, column, in_quotes(text) + " is not a number");
    if (!numeral && missing == Missing::refused)
      reject(row, column, described(text) + ", where a number is needed; write 0 if that is meant");
    if (!numeral) continue;
    values[row] = numeral->value;
    if (numeral->value == 0 || (model && numeral->unit == unit)) continue;
    if (model && (unit == "%" || numeral->unit == "%" || (!unit.empty() && !numeral->unit.empty())))
      reject(row, column,
             fmt::format("{} is not in the unit of {} on line {}", in_quotes(text), in_quotes(cell(*model, column)),
                         line(*model)));
    if (unit.empty()) model = row, unit = numeral->unit;
  }
  return values;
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
  for (std::size_t row = 0; row < rows(); ++row) {
    const std::string_view text = cell(row, column);
    if (row > 0 && text == cell(row - 1, column)) {
      values[row] = values[row - 1];
    } else if (const auto year = parse_year(text)) {
      values[row] = *year;
    } else if (const auto date = parse_date(text, DateOrder::day_first)) {
      values[row] = date->year;
    } else {
      reject(row, column, described(text) + " is not a year; write 2013, or a season as 2013/14");
    }
  }
  return values;
}

std::vector<Date> Table::dates(std::size_t column) const {
  const DateOrder order = date_order(column);
  // 2011-12 is a season only where every cell is one.
  bool seasons = true;
  for (std::size_t row = 0; row < rows() && seasons; ++row) seasons = parse_year(cell(row, column)).has_value();
  std::vector<Date> values(rows());
  for (std::size_t row = 0; row < rows(); ++row) {
    const std::string_view text = cell(row, column);
    const auto date = seasons ? Date{*parse_year(text), 1, 1} : parse_date(text, order);
    if (!date) reject(row, column, described(text) + " is not a date; write 2013-07-31, 2013-07, 2013-Q3 or 2013");
    values[row] = *date;
  }
  return values;
}

Labels Table::labels(const std::vector<std::size_t>& columns, Missing missing) const {
  Labels labels;
  labels.index.reserve(rows());
  std::unordered_map<std::string, std::uint32_t> by_spelling;
  std::unordered_map<std::string, std::uint32_t> by_key;
  std::string name;
  for (std::size_t row = 0; row < rows(); ++row) {
    name.clear();
    for (std::size_t i = 0; i < columns.size(); ++i) {
      const std::string_view text = cell(row, columns[i]);
      if (text.empty() && missing == Missing::refused) reject(row, columns[i], "an empty cell, where a name is needed");
      name.append(i > 0 ? "/" : "").append(text);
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

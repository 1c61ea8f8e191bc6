#include "host/base/tables/survey.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "granary/error.hpp"
#include "host/base/core/words.hpp"
#include "host/base/tables/csv.hpp"
#include "host/base/tables/numerals.hpp"
#include "host/base/tables/roles.hpp"
#include "host/base/tables/text.hpp"

namespace granary {
namespace {

struct SurveyedColumn : ColumnSurvey {
  std::string header;
  std::vector<std::string> cells;
  bool is_text = false;
};

SurveyedColumn survey_names(const Table& table, std::size_t column) {
  SurveyedColumn found{{.kind = "key"}};
  found.is_text = true;
  std::set<std::string> keys;
  std::vector<std::string> names;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const std::string& cell = found.cells.emplace_back(table.label(row, column));
    found.missing += cell.empty();
    if (!cell.empty() && keys.insert(name_key(cell)).second) names.push_back(in_quotes(cell));
  }
  found.contents = join(names, 3);
  return found;
}

SurveyedColumn survey_times(const Table& table, std::size_t column, bool are_years) {
  SurveyedColumn found{{.kind = are_years ? "year" : "date"}};
  for (const Date& date : table.dates(column))
    found.cells.push_back(are_years ? std::to_string(date.year) : date.iso());
  const auto [first, last] = std::ranges::minmax(found.cells);
  found.contents = first + " to " + last;
  return found;
}

SurveyedColumn survey_numbers(const Table& table, std::size_t column, bool are_degrees) {
  const Unit unit = table.unit(column);
  const bool is_scaled_rate = unit.kind == ColumnKind::rate && unit.scale;
  const double scale = unit.kind == ColumnKind::rate ? 1 : table.scale_of_amounts(column);
  SurveyedColumn found{{.kind = unit.kind ? word_for(*unit.kind) : "number", .unit = unit.currency}};
  if (scale != 1) found.unit = std::string(trim(fmt::format("{} times {}", found.unit, format_count(scale))));
  if (scale != parse_unit(table.names()[column]).scale.value_or(1) && unit.kind != ColumnKind::rate)
    found.header = fmt::format("{} (x {})", table.names()[column], scale);
  const auto written = [&](double value) {
    return is_scaled_rate ? fmt::format("{:.15g}%", 100 * *unit.scale * value) : fmt::format("{}", value);
  };
  // Coordinates and codes pass through 999 and -99 without meaning a gap by them.
  const bool is_measured = !header_is(table.names()[column], {"lon", "longitude", "id", "code", "fips"});
  std::vector<double> values = are_degrees   ? table.degrees(column)
                               : is_measured ? table.measurements(column)
                                             : table.numbers(column);
  for (const double value : values) found.cells.push_back(std::isnan(value) ? "" : written(value));
  found.missing = std::erase_if(values, [](double value) { return std::isnan(value); });
  if (!values.empty()) found.contents = written(std::ranges::min(values)) + " to " + written(std::ranges::max(values));
  return found;
}

// A zero before other digits belongs to a code, and would be lost from a number.
bool holds_codes(const Table& table, std::size_t column) {
  if (header_key(table.names()[column]).ends_with("code")) return true;
  for (std::size_t row = 0; row < table.rows(); ++row)
    if (const std::string_view cell = table.cell(row, column); cell.size() > 1 && cell[0] == '0' && is_digit(cell[1]))
      return true;
  return false;
}

SurveyedColumn survey_column(const Table& table, std::size_t column) {
  const std::string_view first = table.label(0, column);
  const bool is_time = std::ranges::count(table.candidates(roles::year()), column) > 0 || !table.is_numeric(column);
  if (is_time && year_in_cell(first) && year_in_cell(table.label(table.rows() - 1, column)))
    return survey_times(table, column, true);
  if (is_time && parse_date(first, DateOrder::day_first)) return survey_times(table, column, false);
  const bool are_degrees =
      parse_degrees(first) && header_is(table.names()[column], {"lat", "lon", "latitude", "longitude"});
  if (are_degrees || (table.is_numeric(column) && !holds_codes(table, column)))
    return survey_numbers(table, column, are_degrees);
  return survey_names(table, column);
}

}  // namespace

TableSurvey survey_table(const Table& table, Notes& notes) {
  std::vector<SurveyedColumn> columns;
  std::vector<std::string> header;
  for (std::size_t column = 0; column < table.names().size(); ++column) {
    try {
      columns.push_back(survey_column(table, column));
    } catch (const InputError& error) {
      notes.warn("{}", error.what());
      columns.push_back(survey_names(table, column));
    }
    columns.back().name = table.names()[column];
    header.push_back(columns.back().header.empty() ? columns.back().name : columns.back().header);
  }
  CsvWriter csv(header);
  for (std::size_t row = 0; row < table.rows(); ++row) {
    for (const SurveyedColumn& column : columns)
      column.is_text ? csv.text(column.cells[row]) : csv.digits(column.cells[row]);
    csv.end_row();
  }
  return {{columns.begin(), columns.end()}, csv.str()};
}

}  // namespace granary

#include <algorithm>
#include <map>
#include <set>

#include "host/base/core/fail.hpp"
#include "host/base/core/words.hpp"
#include "host/base/tables/numerals.hpp"
#include "host/base/tables/reshape.hpp"
#include "host/base/tables/roles.hpp"
#include "host/base/tables/table_builder.hpp"
#include "host/base/tables/text.hpp"

namespace granary {
namespace {

// What a column's header says once its year is taken out.
struct YearColumn {
  std::string year;  // With its mark, if it has one.
  Heading measure;
};

// A star, a footnote's number, "p" for provisional, the X that R puts before a number.
bool is_year_mark(const std::string& rest) {
  const Unit unit = parse_unit(rest);
  if (unit.kind || unit.scale) return false;
  const std::string key = header_key(rest);
  return key.size() <= 2 ? std::ranges::all_of(key, [](char letter) { return (letter & 0x80) == 0; })
                         : header_is(key, {"year", "prov", "provisional", "prelim", "preliminary", "est", "年"});
}

YearColumn split_heading(const Heading& heading) {
  const YearInText found = *find_year(heading.name);
  const bool is_mark = is_year_mark(found.rest);
  YearColumn column{is_mark ? heading.name : std::to_string(found.year), {is_mark ? "" : found.rest}};
  for (const std::string& part : heading.parts) {
    if (find_year(part) && is_year_mark(find_year(part)->rest)) continue;
    const bool names_years =
        HeadingIndex({{part}}).has_match(roles::year()) || header_is(part, {"years", "columnlabels"});
    if (column.measure.name.empty() && !names_years)
      column.measure.name = part;
    else
      column.measure.parts.push_back(part);
  }
  if (parse_unit(column.measure.name).subject.empty() && !header_is(column.measure.name, {"acres", "area", "count"}))
    column.measure.name = std::string(trim("value " + column.measure.name));
  return column;
}

bool gives_time(const Table& table, std::size_t column) {
  const std::string_view first = table.cell(0, column);
  if (header_is(table.names()[column], {"month", "quarter", "week", "day", "time", "t"})) return true;
  if (!is_number(first)) return parse_date(first, DateOrder::day_first) || parse_year(first);
  return parse_year(first) && std::ranges::count(table.candidates(roles::year()), column) > 0;
}

bool summarises_years(const Heading& heading) {
  const auto summarises = [](const std::string& text) {
    return is_total_label(text) || is_statistic_label(text) || header_is(text, {"allyears"});
  };
  return summarises(heading.name) || std::ranges::any_of(heading.parts, summarises);
}

// Which column holds each measure in each year.
class YearGrid {
 public:
  YearGrid(const Table& table, const std::vector<std::size_t>& columns) {
    for (const std::size_t column : columns) {
      const YearColumn split = split_heading(table.headings()[column]);
      const auto [measure, is_new] = measure_numbers_.try_emplace(name_key(split.measure.name), measures.size());
      if (is_new) measures.push_back(split.measure);
      if (unit_in(split.measure).scale != unit_in(measures[measure->second]).scale)
        reject("{}: column {} ({}) is in another unit than the years before it; write them in one unit", table.source(),
               column + 1, table.names()[column]);
      if (measures.size() > max_measures)
        reject("{}: the years have more than {} measures", table.source(), max_measures);
      const int number = find_year(table.names()[column])->year;
      Year& year = years.try_emplace(number, Year{split.year}).first->second;
      if (const auto [earlier, added] = year.columns.try_emplace(measure->second, column); !added)
        reject(
            "{}: columns {} ({}) and {} ({}) are of the same year; say in their headers what each holds, as in "
            "'Liability {}'",
            table.source(), earlier->second + 1, table.names()[earlier->second], column + 1, table.names()[column],
            number);
    }
  }

  struct Year {
    std::string text;
    std::map<std::size_t, std::size_t> columns;  // By measure.
  };
  std::vector<Heading> measures;
  std::map<int, Year> years;

 private:
  std::map<std::string, std::size_t> measure_numbers_;
};

}  // namespace

std::vector<std::size_t> years_across(const Table& table) {
  std::vector<std::size_t> columns;
  std::vector<std::size_t> others;
  std::set<int> years;
  for (std::size_t column = 0; column < table.names().size() && table.has_header(); ++column) {
    const std::optional<YearInText> found = find_year(table.names()[column]);
    (found ? columns : others).push_back(column);
    if (found) years.insert(found->year);
  }
  if (years.size() < 3 || std::ranges::any_of(others, [&](std::size_t other) { return gives_time(table, other); }))
    return {};
  return columns;
}

Table stack_years(const Table& table, const std::vector<std::size_t>& year_columns, Notes& notes) {
  const YearGrid grid(table, year_columns);
  std::vector<std::size_t> keys;
  std::vector<Heading> headings;
  for (std::size_t column = 0; column < table.names().size(); ++column) {
    if (std::ranges::binary_search(year_columns, column)) continue;
    if (summarises_years(table.headings()[column])) {
      notes.inform("{}: skipped the column '{}'", table.source(), table.names()[column]);
      continue;
    }
    keys.push_back(column);
    // A corner that says "Year" speaks of its row.
    headings.push_back(header_is(table.names()[column], {"year"}) ? Heading{"measure"} : table.headings()[column]);
  }
  headings.push_back({"year"});
  headings.insert(headings.end(), grid.measures.begin(), grid.measures.end());
  TableBuilder builder(table, std::move(headings));
  for (std::size_t row = 0; row < table.rows(); ++row)
    for (const auto& [number, year] : grid.years) {
      if (std::ranges::all_of(year.columns, [&](const auto& entry) { return table.cell(row, entry.second).empty(); }))
        continue;
      const std::size_t first = year.columns.begin()->second;
      for (const std::size_t key : keys) builder.copy(table, row, key);
      builder.add(year.text, table, row, first);
      for (std::size_t measure = 0; measure < grid.measures.size(); ++measure) {
        const auto found = year.columns.find(measure);
        found == year.columns.end() ? builder.add({}, table, row, first) : builder.copy(table, row, found->second);
      }
      builder.end_row();
    }
  notes.inform("{}: the years {} to {} run across the columns, so each was made a row", table.source(),
               grid.years.begin()->first, grid.years.rbegin()->first);
  return builder.finish();
}

}  // namespace granary

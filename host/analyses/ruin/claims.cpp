#include "host/analyses/ruin/claims.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>

#include "host/base/core/fail.hpp"
#include "host/base/core/words.hpp"
#include "host/base/stats/describe.hpp"
#include "host/base/tables/reshape.hpp"
#include "host/base/tables/tidy.hpp"

namespace granary::ruin {
namespace {

constexpr double days_per_year = 365.25;

// Where each row lies in time.
struct Timeline {
  std::vector<std::size_t> columns;
  std::vector<std::string> labels;
  std::vector<double> positions;
  std::vector<int> years;  // Empty if the periods are not dates.
  double positions_per_year = absent;
};

template <class Test>
bool all_cells(const Table& table, std::size_t column, const Test& test) {
  for (std::size_t row = 0; row < table.rows(); ++row)
    if (!test(table.label(row, column))) return false;
  return true;
}

bool holds_dates(const Table& table, std::size_t column) {
  std::size_t dates = 0;
  for (std::size_t row = 0; row < table.rows(); ++row)
    dates += parse_date(table.cell(row, column), DateOrder::day_first).has_value();
  return table.is_numeric(column) ? dates == table.rows() : 2 * dates > table.rows();
}

// Named seasons of one year, such as Kharif 2019 and Rabi 2019, are periods of their own.
bool holds_years(const Table& table, std::size_t column) {
  std::set<int> seen;
  const auto is_new_year = [&](std::string_view text) {
    return year_in_cell(text) && seen.insert(*year_in_cell(text)).second;
  };
  return all_cells(table, column, parse_year) || all_cells(table, column, is_new_year);
}

std::optional<int> part_of_year(std::string_view text) {
  return parse_month(text.starts_with('Q') || text.starts_with('q') ? text.substr(1) : text);
}

// One column, or a year and its month or quarter.
std::vector<std::size_t> period_columns(const Table& table, const std::string& chosen) {
  std::vector<std::size_t> columns;
  for (const std::string& name : chosen.empty() ? std::vector<std::string>{} : split(chosen, ','))
    columns.push_back(table.column(name));
  if (columns.size() > 2) reject("the period is one column, or a year and its month or quarter, not \"{}\"", chosen);
  if (!columns.empty()) return columns;
  const std::vector<std::size_t> year = table.find_role({"year", {"accident year", "crop year", "calendar year"}});
  columns = table.find_role({"period", {"date", "month", "quarter", "week", "day", "time"}});
  if (!year.empty() && !columns.empty() && all_cells(table, columns[0], part_of_year)) return {year[0], columns[0]};
  if (columns.empty()) columns = year;
  if (columns.empty() && !table.is_numeric(0)) columns = {0};
  return columns;
}

void place_parts(const Table& table, Timeline& time) {
  time.years = table.years(time.columns[0]);
  std::vector<int> parts;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const std::optional<int> part = part_of_year(table.cell(row, time.columns[1]));
    if (!part) table.reject(row, time.columns[1], "this is not a month or a quarter");
    parts.push_back(*part);
  }
  const int per_year = std::ranges::max(parts) <= 4 ? 4 : 12;
  time.positions_per_year = per_year;
  for (std::size_t row = 0; row < table.rows(); ++row) time.positions[row] = time.years[row] * per_year + parts[row];
}

Timeline timeline_of(const Table& table, const std::string& chosen, Notes& notes) {
  Timeline time{.columns = period_columns(table, chosen), .positions = std::vector<double>(table.rows())};
  std::iota(time.positions.begin(), time.positions.end(), 0);
  for (std::size_t row = 0; row < table.rows(); ++row) {
    std::string& label = time.labels.emplace_back(time.columns.empty() ? std::to_string(row + 1) : "");
    for (const std::size_t column : time.columns)
      label.append(label.empty() ? "" : "-").append(table.label(row, column));
  }
  const std::size_t first = time.columns.empty() ? 0 : time.columns[0];
  if (time.columns.size() == 2) {
    place_parts(table, time);
  } else if (!time.columns.empty() && holds_years(table, first)) {
    time.years = table.years(first);
    time.positions.assign(time.years.begin(), time.years.end());
    time.positions_per_year = 1;
  } else if (!time.columns.empty() && holds_dates(table, first)) {
    time.positions.clear();
    time.positions_per_year = days_per_year;
    for (const Date& date : table.dates(first)) {
      time.positions.push_back(date.days());
      time.years.push_back(date.year);
    }
  } else if (!time.columns.empty() && table.is_numeric(first)) {
    time.positions = table.numbers(first, Missing::refused);
  } else {
    notes.inform("{}: no column gives dates, so the rows are taken as consecutive periods, the oldest first",
                 table.source());
  }
  return time;
}

// A table with a row for each period and line, where one column names the line and one holds the claims.
Table with_lines_across(Table table, const FitRequest& request, Notes& notes) {
  const std::vector<std::size_t> period = period_columns(table, request.period);
  if (!request.lines.empty() || period.empty()) return table;
  const auto [numeric, other] = table.free_columns(period);
  if (numeric.size() != 1 || other.size() != 1) return table;
  if (table.labels(period, Missing::allowed).names.size() == table.rows()) return table;
  return spread_measures(table, other[0], numeric[0], notes);
}

// Every free column of numbers but the rates, and the counts where there are amounts beside them.
std::vector<std::size_t> default_lines(const Table& table, const std::vector<std::size_t>& taken, Notes& notes) {
  Table::FreeColumns free = table.free_columns(taken);
  std::erase_if(free.other, [&](std::size_t column) { return table.names()[column].empty(); });
  if (!free.other.empty())
    notes.warn("{}: left out {}, where most cells are not numbers", table.source(), join(table.names(free.other), 12));
  const auto is_a = [&](ColumnKind kind) {
    return [&, kind](std::size_t column) { return table.unit(column).kind == kind; };
  };
  for (const ColumnKind kind : {ColumnKind::rate, ColumnKind::count}) {
    std::vector<std::size_t> unfit;
    std::ranges::copy_if(free.numeric, std::back_inserter(unfit), is_a(kind));
    if (unfit.empty() || (kind == ColumnKind::count && unfit.size() == free.numeric.size())) continue;
    notes.warn("{}: left out {}, since a {} is not an amount", table.source(), join(table.names(unfit), 12),
               word_for(kind));
    std::erase_if(free.numeric, is_a(kind));
  }
  return free.numeric;
}

// Lines in one unit stay in it, and so does the capital. Lines in different units are turned into plain money.
std::vector<std::vector<double>> line_amounts(const Table& table, const std::vector<std::size_t>& columns,
                                              Notes& notes) {
  const double scale = table.scale_of_amounts(columns[0]);
  const bool one_unit =
      std::ranges::all_of(columns, [&](std::size_t column) { return table.scale_of_amounts(column) == scale; });
  if (one_unit && scale != 1)
    notes.inform("{}: the claims are in units of {}, and so are the capital and every result", table.source(),
                 format_count(scale));
  std::vector<std::vector<double>> amounts;
  for (const std::size_t column : columns) {
    table.check_amounts(column);
    amounts.push_back(one_unit ? table.numbers(column) : table.amounts(column));
  }
  return amounts;
}

std::vector<std::size_t> line_columns(const Table& table, const FitRequest& request, const Timeline& time,
                                      Notes& notes) {
  std::vector<std::size_t> premiums, columns;
  for (const std::string& name : request.premium_lines) premiums.push_back(table.column(name));
  for (const std::string& name : request.lines) columns.push_back(table.column(name));
  if (request.lines.empty()) {
    std::vector<std::size_t> taken = time.columns;
    taken.insert(taken.end(), premiums.begin(), premiums.end());
    columns = default_lines(table, taken, notes);
    if (columns.empty()) reject("{}: no column holds claims; name them with --lines", table.source());
    notes.inform("the lines of claims are {}; choose others with --lines", join(table.names(columns), 12));
  }
  columns.insert(columns.end(), premiums.begin(), premiums.end());
  for (const std::size_t column : columns)
    if (std::ranges::count(columns, column) > 1)
      reject("{}: the column \"{}\" is named as a line twice", table.source(), table.names()[column]);
  return columns;
}

// The rows within the chosen years, oldest first.
std::vector<std::size_t> ordered_rows(const Table& table, const FitRequest& request, const Timeline& time,
                                      Notes& notes) {
  if ((request.first_year || request.last_year) && time.years.empty())
    reject("{}: years cannot be chosen, since no column gives dates; name one with --period", table.source());
  std::vector<std::size_t> rows;
  for (std::size_t row = 0; row < table.rows(); ++row)
    if (time.years.empty() ||
        (time.years[row] >= request.first_year.value_or(0) && time.years[row] <= request.last_year.value_or(9999)))
      rows.push_back(row);
  if (rows.empty()) reject("{}: no period lies within the chosen years", table.source());
  const auto position = [&](std::size_t row) { return time.positions[row]; };
  if (!std::ranges::is_sorted(rows, {}, position))
    notes.inform("{}: the rows were put in order of time", table.source());
  std::ranges::stable_sort(rows, {}, position);
  if (const auto twice = std::ranges::adjacent_find(rows, {}, position); twice != rows.end())
    table.reject(twice[1], time.columns[0],
                 fmt::format("the period {} is on line {} too; the table needs one row a period and one column a line, "
                             "and --where can keep one of several",
                             time.labels[twice[1]], table.line(twice[0])));
  return rows;
}

double usual_step(const Timeline& time, const std::vector<std::size_t>& rows) {
  std::vector<double> steps;
  for (std::size_t i = 1; i < rows.size(); ++i) steps.push_back(time.positions[rows[i]] - time.positions[rows[i - 1]]);
  return steps.empty() ? 0 : quantile_of_sorted(sorted_copy(steps), 0.5);
}

// Within a tenth, since months differ in length. Empty for any other length.
std::string name_of_length(double years) {
  constexpr std::pair<const char*, double> lengths[]{
      {"day", 1 / days_per_year}, {"week", 7 / days_per_year}, {"month", 1.0 / 12}, {"quarter", 0.25}, {"year", 1}};
  for (const auto& [name, length] : lengths)
    if (std::abs(years / length - 1) < 0.1) return name;
  return {};
}

}  // namespace

ClaimHistory read_claims(const FitRequest& request, Notes& notes) {
  std::vector<std::string> named = request.lines;
  if (!named.empty()) named.insert(named.end(), request.premium_lines.begin(), request.premium_lines.end());
  const TableNeeds needs = TableNeeds::named(named, {request.period});
  const Table table = with_lines_across(read_tidy_table(request.file, needs, request.reading, notes), request, notes);
  const Timeline time = timeline_of(table, request.period, notes);
  const std::vector<std::size_t> columns = line_columns(table, request, time, notes);
  ClaimHistory history{.source = table.source()};
  const std::vector<std::vector<double>> numbers = line_amounts(table, columns, notes);
  for (const std::size_t column : columns) {
    history.is_premium.push_back(history.names.size() + request.premium_lines.size() >= columns.size());
    history.names.push_back(table.names()[column]);
  }
  const std::vector<std::size_t> rows = ordered_rows(table, request, time, notes);
  const double step = usual_step(time, rows);
  history.period_length = name_of_length(step / time.positions_per_year);
  const double longest = 1.5 * step;  // Beyond this, a period is missing.
  std::vector<std::string> incomplete, gaps;
  std::vector<double> values;
  bool last_kept = false;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const std::size_t row = rows[i];
    const bool gap = i > 0 && time.positions[row] - time.positions[rows[i - 1]] > longest;
    const bool follows = last_kept && !gap;
    if (gap) gaps.push_back(time.labels[row]);
    last_kept = std::ranges::none_of(numbers, [&](const auto& column) { return std::isnan(column[row]); });
    (last_kept ? history.periods : incomplete).push_back(time.labels[row]);
    if (!last_kept) continue;
    history.follows.push_back(follows);
    for (const std::vector<double>& column : numbers) values.push_back(column[row]);
  }
  if (!incomplete.empty())
    notes.warn("{}: {} period(s) lack a value and are left out, not taken as zero: {}", table.source(),
               incomplete.size(), join(incomplete, 6));
  if (!gaps.empty())
    notes.warn("{}: periods are missing before {}; the fit does not reach across gaps", table.source(), join(gaps, 6));
  history.values = Matrix(history.periods.size(), columns.size());
  std::ranges::copy(values, history.values.data());
  return history;
}

}  // namespace granary::ruin

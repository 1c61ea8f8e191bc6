#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>

#include "host/analyses/rank/locate.hpp"
#include "host/base/core/fail.hpp"
#include "host/base/core/words.hpp"
#include "host/base/tables/tidy.hpp"

namespace granary::rank {
namespace {

constexpr std::size_t max_variables = 32;

std::vector<std::size_t> variable_columns(const Table& table, const Request& request, std::vector<std::size_t> taken,
                                          Notes& notes) {
  std::vector<std::size_t> columns;
  for (const std::string& name : request.variables) {
    if (std::ranges::count(columns, table.column(name)) > 0) reject("--variables: '{}' is given twice", name);
    columns.push_back(table.column(name));
  }
  if (request.variables.empty()) {
    const std::set<std::string> others{"elevation", "elev", "altitude", "id", "year", "month", "day", ""};
    for (std::size_t column = 0; column < table.names().size(); ++column)
      if (others.contains(header_key(table.names()[column]))) taken.push_back(column);
    const auto [numeric, other] = table.free_columns(taken);
    columns = numeric;
    notes.inform("{}: took {} as the weather; --variables chooses", table.source(),
                 columns.empty() ? "nothing" : join(table.names(columns)));
    if (!other.empty())
      notes.inform("{}: left out {}, where most cells are not plain numbers", table.source(), join(table.names(other)));
  }
  if (columns.empty() || columns.size() > max_variables)
    reject("{}: there are {} weather variables, where 1 to {} are needed; see --variables", table.source(),
           columns.size(), max_variables);
  return columns;
}

// The mean of the values that are there, over some rows.
double mean_present(const std::vector<double>& values, std::span<const std::size_t> rows) {
  double sum = 0;
  double count = 0;
  for (const std::size_t row : rows) {
    if (std::isnan(values[row])) continue;
    sum += values[row];
    ++count;
  }
  return count > 0 ? sum / count : absent;
}

}  // namespace

Weather read_weather(const Request& request, Notes& notes) {
  TableNeeds needs{.choices = request.columns};
  for (const std::string& name : request.variables) needs.measures.push_back({name});
  const ReadingOptions reading{
      .encoding = request.reading.encoding, .decimal = request.reading.decimal, .missing = request.reading.missing};
  const Table table = read_tidy_table(request.weather, needs, reading, notes);
  const Role station{"station", {"station id", "stn", "site", "station name", "id", "staid"}};
  ColumnChoices choices = request.columns;
  Places places;
  if (request.stations.empty()) {
    places = read_places(table, request.columns, "weather_", true);
  } else {
    const Table stations = read_table(request.stations, notes, reading);
    choices = choices_for(table, stations, station.name, request.columns);
    const std::vector<std::size_t> listed =
        stations.key_columns(station, choices_for(stations, table, station.name, request.columns));
    places = join_places(table, table.key_columns(station, choices), stations, listed, request.columns, "weather_");
  }
  const Times times = read_times(table, request.columns, "weather_");
  if (times.dates.empty())
    reject("{}: no column holds the date; name one with --column weather_date=NAME", table.source());
  if (times.by_year_of_loss)
    notes.inform(
        "{}: dated the weather by its year of loss, where it has one; --column weather_year=NAME chooses another",
        table.source());
  std::vector<std::size_t> taken;
  for (const auto& used : {places.columns, times.columns, table.find_role(station, choices)})
    taken.insert(taken.end(), used.begin(), used.end());

  std::vector<std::size_t> rows;
  std::vector<std::array<double, 3>> keys(table.rows());  // Unlike a Point, these have the day first, to sort by it.
  for (std::size_t row = 0; row < table.rows(); ++row) {
    if (!times.dates[row] || std::isnan(places.lon[row] + places.lat[row])) continue;
    rows.push_back(row);
    keys[row] = {times.day(row), places.lon[row], places.lat[row]};
  }
  if (rows.size() < table.rows())
    notes.warn("{}: left out {} records with no place or no real date", table.source(),
               format_count(table.rows() - rows.size()));
  std::ranges::stable_sort(rows, {}, [&](std::size_t row) { return keys[row]; });
  Weather weather;
  std::vector<std::size_t> starts;
  for (std::size_t at = 0; at < rows.size(); ++at) {
    if (at > 0 && keys[rows[at]] == keys[rows[at - 1]]) continue;
    const auto [day, lon, lat] = keys[rows[at]];
    starts.push_back(at);
    weather.points.push_back({lon, lat, day});
  }
  if (starts.size() < rows.size())
    notes.inform("{}: averaged {} records with others of the same place and time", table.source(),
                 format_count(rows.size() - starts.size()));
  starts.push_back(rows.size());

  const std::vector<std::size_t> columns = variable_columns(table, request, taken, notes);
  weather.values = Matrix(weather.points.size(), columns.size());
  for (std::size_t variable = 0; variable < columns.size(); ++variable) {
    const std::vector<double> values = table.measurements(columns[variable]);
    weather.variables.push_back(table.names()[columns[variable]]);
    if (std::isnan(mean_present(values, rows)))
      reject("{}: '{}' has no values", table.source(), weather.variables.back());
    for (const std::size_t row : rows)
      if (std::abs(values[row]) > 1e18) table.reject(row, columns[variable], "a value cannot be above 1e18");
    for (std::size_t point = 0; point < weather.points.size(); ++point)
      weather.values(point, variable) =
          mean_present(values, std::span(rows).subspan(starts[point], starts[point + 1] - starts[point]));
  }
  return weather;
}

}  // namespace granary::rank

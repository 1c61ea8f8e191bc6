#include <algorithm>
#include <cmath>

#include "host/analyses/weather/read.hpp"
#include "host/base/core/fail.hpp"
#include "host/base/core/words.hpp"
#include "host/base/tables/conditions.hpp"

namespace granary::weather {
namespace {

std::vector<double> checked_within(std::vector<double> values, const Table& table, std::size_t column, double low,
                                   double high, const char* what) {
  for (std::size_t row = 0; row < values.size(); ++row)
    if (values[row] < low || values[row] > high)
      table.reject(row, column, fmt::format("{} is not {}, which lies from {} to {}", values[row], what, low, high));
  return values;
}

std::vector<double> numbers_within(const Table& table, std::size_t column, double low, double high, const char* what) {
  return checked_within(table.numbers(column, Missing::refused), table, column, low, high, what);
}

std::vector<double> degrees_within(const Table& table, std::size_t column, double low, double high, const char* what) {
  return checked_within(table.degrees(column, Missing::refused), table, column, low, high, what);
}

void read_places(const Table& table, const ColumnChoices& choices, Stations& stations, Notes& notes) {
  const Role lon{"lon", {"longitude", "long", "lng", "lon_deg"}};
  const Role lat{"lat", {"latitude", "lat_deg"}};
  const Role x{"x_km", {"easting_km", "east_km"}};
  const Role y{"y_km", {"northing_km", "north_km"}};
  const bool has_degrees = !table.find_role(lon, choices).empty();
  const bool has_km = !table.find_role(x, choices).empty();
  if (!has_degrees && !has_km)
    reject(
        "{}: found neither lon and lat nor x_km and y_km among the columns {}; name them as in --column lon=NAME "
        "--column lat=NAME",
        table.source(), join(table.names(), 12));
  stations.geographic = !has_km || !choices.names("lon").empty();
  if (has_degrees && !stations.geographic)
    notes.inform("{}: distances come from x_km and y_km, not from lon and lat", table.source());
  if (stations.geographic) {
    stations.north = degrees_within(table, table.role_column(lat, choices), -90, 90, "a latitude");
    stations.east = degrees_within(table, table.role_column(lon, choices), -180, 360, "a longitude");
  } else {
    stations.east = numbers_within(table, table.role_column(x, choices), -5e4, 5e4, "a place in km");
    stations.north = numbers_within(table, table.role_column(y, choices), -5e4, 5e4, "a place in km");
  }
}

}  // namespace

ColumnChoices column_choices(const DataFiles& files) {
  return {files.columns, {"station", "year", "value", "lon", "lat", "x_km", "y_km"}};
}

Role station_role() {
  return {"station", {"station_id", "stn", "site", "site_id", "id", "station_name", "name", "staid"}};
}

Stations read_stations(const Table& table, const ColumnChoices& choices, Notes& notes) {
  const std::vector<std::size_t> key = table.key_columns(station_role(), choices);
  const Labels labels = table.labels(key);
  for (std::size_t row = 0; row < table.rows(); ++row)
    if (labels.index[row] != row)
      table.reject(row, key[0],
                   fmt::format("station '{}' is already on line {}", labels.names[labels.index[row]],
                               table.line(labels.index[row])));
  Stations stations{labels.names};
  read_places(table, choices, stations, notes);
  return stations;
}

void check_stations(const Stations& stations, const std::string& source) {
  if (stations.size() > most_stations)
    reject("{}: {} stations, and a model holds at most {}", source, stations.size(), most_stations);
  const Matrix distances = stations.distances();
  for (std::size_t i = 0; i < stations.size(); ++i)
    for (std::size_t j = 0; j < i; ++j)
      if (distances(i, j) < 1e-6)
        reject(
            "{}: stations '{}' and '{}' are in the same place, where the process has one value; merge them or leave "
            "one out",
            source, stations.names[j], stations.names[i]);
}

Model read_given(const DataFiles& files, Notes& notes) {
  const Table table = read_table_where(files.stations, notes, files.reading);
  Model model{.stations = read_stations(table, column_choices(files), notes)};
  check_stations(model.stations, table.source());
  model.margins.resize(table.rows());
  if (!table.find("scale") && !table.find("shape")) {
    notes.inform("{} has neither a column scale nor a column shape, so the margins are unit Fréchet", table.source());
    return model;
  }
  const std::vector<double> location = table.numbers(table.role_column({"location", {"loc"}}), Missing::refused);
  const std::vector<double> scale = numbers_within(table, table.column("scale"), 1e-20, 1e20, "a GEV's scale");
  const std::vector<double> shape = numbers_within(table, table.column("shape"), -1, 1, "a GEV's shape");
  for (std::size_t i = 0; i < table.rows(); ++i) model.margins[i] = {location[i], scale[i], shape[i]};
  return model;
}

std::size_t find_station(const Stations& stations, const std::string& name, const std::string& place) {
  const auto found = std::ranges::find(stations.names, name_key(name), name_key);
  if (found == stations.names.end())
    reject("{}: the model has no station '{}'; the nearest name is '{}'", place, name,
           nearest_word(name, stations.names));
  return found - stations.names.begin();
}

}  // namespace granary::weather

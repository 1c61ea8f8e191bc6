#include <algorithm>
#include <map>
#include <set>

#include "host/analyses/weather/fit.hpp"
#include "host/analyses/weather/read.hpp"
#include "host/base/core/fail.hpp"
#include "host/base/core/words.hpp"
#include "host/base/tables/roles.hpp"
#include "host/base/tables/tidy.hpp"

namespace granary::weather {
namespace {

struct Reading {
  double value;
  std::size_t line;
};

// The readings of either layout, by station and year.
class Readings {
 public:
  Readings(const Table& table, const Stations& stations, const DataFiles& files)
      : by_station(stations.size()), table_(table), stations_(stations), files_(files) {
    for (std::size_t i = 0; i < stations.size(); ++i) positions_[name_key(stations.names[i])] = i;
  }

  [[nodiscard]] bool knows(const std::string& name) const { return positions_.contains(name_key(name)); }

  [[nodiscard]] std::size_t station(const std::string& name) const {
    const auto found = positions_.find(name_key(name));
    if (found == positions_.end())
      reject("{}: station '{}' is not in {}; the nearest name there is '{}'", table_.source(), name,
             files_.stations.name(), nearest_word(name, stations_.names));
    return found->second;
  }

  void add(std::size_t station, int year, double value, std::size_t row, std::size_t column) {
    if (year < files_.first_year || year > files_.last_year || std::isnan(value)) return;
    const auto [earlier, added] = by_station[station].try_emplace(year, Reading{value, table_.line(row)});
    if (!added)
      table_.reject(row, column,
                    fmt::format("{} already has a value for {}, on line {}; give one extreme for each season, or keep "
                                "one kind of row with --where",
                                stations_.names[station], year, earlier->second.line));
  }

  std::vector<std::map<int, Reading>> by_station;

 private:
  const Table& table_;
  const Stations& stations_;
  const DataFiles& files_;
  std::map<std::string, std::size_t> positions_;
};

std::size_t value_column(const Table& table, const DataFiles& files, const std::vector<std::size_t>& taken) {
  const Role role{"value", files.minima ? std::vector<std::string>{"minimum", "minima", "min"}
                                        : std::vector<std::string>{"maximum", "maxima", "max"}};
  const ColumnChoices choices = column_choices(files);
  const std::vector<std::size_t> others = table.free_columns(taken).numeric;
  return table.find_role(role, choices).empty() && others.size() == 1 ? others[0] : table.role_column(role, choices);
}

void read_long(const Table& table, const DataFiles& files, std::vector<std::size_t> key, Readings& readings,
               Notes& notes) {
  const Labels labels = table.labels(key);
  const std::size_t year_column = table.role_column(roles::year(), column_choices(files));
  key.push_back(year_column);
  const std::size_t column = value_column(table, files, key);
  notes.inform("{}: the values are in the column '{}'", table.source(), table.names()[column]);
  std::vector<std::size_t> stations(labels.names.size());
  std::ranges::transform(labels.names, stations.begin(),
                         [&](const std::string& name) { return readings.station(name); });
  const std::vector<int> years = table.years(year_column);
  const std::vector<double> values = table.numbers(column, Missing::allowed, Codes::none);
  for (std::size_t row = 0; row < table.rows(); ++row)
    readings.add(stations[labels.index[row]], years[row], values[row], row, column);
}

void read_wide(const Table& table, const DataFiles& files, Readings& readings, Notes& notes) {
  const ColumnChoices choices = column_choices(files);
  const bool unnamed = table.names()[0].empty() && table.find_role(roles::year(), choices).empty();
  const std::size_t year_column = unnamed ? 0 : table.role_column(roles::year(), choices);
  const std::vector<int> years = table.years(year_column);
  for (std::size_t column = 0; column < table.names().size(); ++column) {
    if (column == year_column || (column == 0 && table.names()[0].empty())) continue;  // A data frame's row numbers.
    if (!readings.knows(table.names()[column]) && !table.is_numeric(column)) {
      notes.inform("{}: the column '{}' is not a station and holds no readings, so it is not used", table.source(),
                   table.names()[column]);
      continue;
    }
    const std::vector<double> values = table.numbers(column, Missing::allowed, Codes::none);
    if (present_values(values).empty()) continue;
    const std::size_t station = readings.station(table.names()[column]);
    for (std::size_t row = 0; row < table.rows(); ++row) readings.add(station, years[row], values[row], row, column);
  }
}

// One station's readings are too few to tell a code from a value, so all stations' are judged together.
void remove_gap_codes(Readings& readings, const Table& table, Notes& notes) {
  std::vector<double> values;
  for (const auto& station : readings.by_station)
    for (const auto& [year, reading] : station) values.push_back(reading.value);
  for (const double code : table.missing_codes(values, Codes::all)) {
    std::size_t count = 0;
    for (auto& station : readings.by_station)
      count += std::erase_if(station, [&](const auto& entry) { return entry.second.value == code; });
    notes.warn("{}: {} is taken to mark a gap, in {} of the cells; with --missing none it is a value", table.source(),
               code, count);
  }
}

std::vector<std::size_t> usable_stations(const Readings& readings, const Stations& stations, Notes& notes) {
  std::vector<std::size_t> kept;
  std::vector<std::string> unseen, brief, flat;
  for (std::size_t i = 0; i < stations.size(); ++i) {
    std::set<double> distinct;
    for (const auto& [year, reading] : readings.by_station[i]) distinct.insert(reading.value);
    const std::size_t years = readings.by_station[i].size();
    if (years >= least_station_years && distinct.size() >= 4)
      kept.push_back(i);
    else if (years == 0)
      unseen.push_back(stations.names[i]);
    else if (years < least_station_years)
      brief.push_back(stations.names[i]);
    else
      flat.push_back(stations.names[i]);
  }
  if (!unseen.empty()) notes.inform("left out, with no values: {}", join(unseen, 8));
  if (!brief.empty()) notes.warn("left out, with fewer than {} years: {}", least_station_years, join(brief, 8));
  if (!flat.empty()) notes.warn("left out, with fewer than 4 distinct values: {}", join(flat, 8));
  return kept;
}

Record record_of(const Readings& readings, const std::vector<std::size_t>& kept) {
  std::set<int> years;
  for (const std::size_t station : kept)
    for (const auto& [year, reading] : readings.by_station[station]) years.insert(year);
  Record record{{years.begin(), years.end()}, Matrix(kept.size(), years.size(), absent)};
  for (std::size_t i = 0; i < kept.size(); ++i)
    for (const auto& [year, reading] : readings.by_station[kept[i]])
      record.values(i, std::ranges::lower_bound(record.years, year) - record.years.begin()) = reading.value;
  return record;
}

}  // namespace

Model read_observed(const DataFiles& files, Notes& notes) {
  const Table places = read_table(files.stations, notes, files.reading);
  const ColumnChoices choices = column_choices(files);
  TableNeeds needs{.choices = choices};
  if (!choices.names("value").empty()) needs.measures.push_back({"value"});
  const Table table = read_tidy_table(files.values, needs, files.reading, notes);
  const Stations stations = read_stations(places, choices_for(places, table, "station", choices), notes);
  Readings readings(table, stations, files);
  if (const auto key = table.find_role(station_role(), choices_for(table, places, "station", choices)); key.empty())
    read_wide(table, files, readings, notes);
  else
    read_long(table, files, key, readings, notes);
  remove_gap_codes(readings, table, notes);
  const std::vector<std::size_t> kept = usable_stations(readings, stations, notes);
  if (kept.size() < 3)
    reject("{}: a spatial fit needs at least 3 stations with {} years each, and there are {}", table.source(),
           least_station_years, kept.size());
  Model model{.stations = stations.subset(kept), .record = record_of(readings, kept), .minima = files.minima};
  check_stations(model.stations, places.source());
  const std::vector<double>& cells = model.record.values.values();
  if (const std::size_t gaps = cells.size() - present_values(cells).size(); gaps > 0)
    notes.inform("{} of the {} station-years are gaps; each pair is compared over the years that it shares",
                 format_count(gaps), format_count(cells.size()));
  return model;
}

}  // namespace granary::weather

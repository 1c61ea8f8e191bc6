#include "host/analyses/rank/locate.hpp"

#include <algorithm>
#include <cmath>
#include <unordered_map>

#include "host/base/core/fail.hpp"
#include "host/base/core/words.hpp"
#include "host/base/tables/roles.hpp"
#include "host/base/tables/text.hpp"

namespace granary::rank {
namespace {

std::optional<std::size_t> optional_column(const Table& table, const Role& role, const ColumnChoices& choices) {
  if (table.find_role(role, choices).empty()) return {};
  return table.role_column(role, choices);
}

// Whether a column named "month" holds months of the year, and not dates such as 1989-07.
bool holds_month_numbers(const Table& table, std::size_t column) {
  for (std::size_t row = 0; row < std::min<std::size_t>(table.rows(), 1000); ++row)
    if (parse_month(table.cell(row, column))) return true;
  return false;
}

// A winter crop's loss may fall in the year before its crop year. RMA gives both, but leaves some years of loss blank.
std::optional<std::size_t> year_of_loss_column(const Table& table, const ColumnChoices& choices,
                                               const std::string& prefix) {
  const std::vector<std::size_t> found = table.candidates({"year of loss", {"loss year"}});
  if (found.empty() || !choices.names(prefix + "year").empty()) return {};
  return found[0];
}

std::vector<int> years_of_rows(const Table& table, std::size_t year, std::optional<std::size_t> year_of_loss) {
  std::vector<int> years = table.years(year);
  if (!year_of_loss) return years;
  for (std::size_t row = 0; row < table.rows(); ++row)
    years[row] = parse_year(table.cell(row, *year_of_loss)).value_or(years[row]);
  return years;
}

std::vector<std::optional<Date>> dates_from_parts(const Table& table, const std::vector<int>& years,
                                                  std::optional<std::size_t> month, std::optional<std::size_t> day) {
  const std::vector<double> days = day ? table.numbers(*day) : std::vector<double>(table.rows(), 1);
  std::vector<std::optional<Date>> dates(table.rows());
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const std::optional<int> number = month ? parse_month(table.cell(row, *month)) : 1;
    if (!number || !(days[row] >= 1 && days[row] <= 31)) continue;
    const Date date{years[row], *number, static_cast<int>(days[row])};
    if (Date::from_days(date.days()) == date) dates[row] = date;
  }
  return dates;
}

// Spreadsheets drop the zeros that start a code.
std::string join_key(const std::string& name) {
  std::string key;
  for (const std::string& part : split(name_key(name), '/')) {
    const bool code = !part.empty() && std::ranges::all_of(part, is_digit);
    key.append(part, code ? std::min(part.find_first_not_of('0'), part.size() - 1) : 0).append("/");
  }
  return key;
}

}  // namespace

Times read_times(const Table& table, const ColumnChoices& choices, const std::string& prefix) {
  const auto find = [&](const std::string& name, std::vector<std::string> synonyms) {
    synonyms.insert(synonyms.begin(), name);
    return optional_column(table, {prefix + name, synonyms}, choices);
  };
  const bool parts_chosen = !(choices.names(prefix + "year") + choices.names(prefix + "month")).empty();
  std::optional<std::size_t> date;
  if (!parts_chosen || !choices.names(prefix + "date").empty())
    date = find("date", {"loss date", "date of loss", "claim date", "event date", "occurrence date", "datum", "time"});
  const auto month = date ? std::nullopt : find("month", {"month of loss", "loss month"});
  if (month && !holds_month_numbers(table, *month)) date = month;
  Times times;
  if (date) {
    const std::vector<Date> dates = table.dates(*date);
    times = {{dates.begin(), dates.end()}, {*date}};
  } else if (const auto year = find("year", roles::year().synonyms)) {
    const auto day = month ? find("day", {"day of month"}) : std::nullopt;
    const auto year_of_loss = month ? year_of_loss_column(table, choices, prefix) : std::nullopt;
    const std::vector<int> years = years_of_rows(table, *year, year_of_loss);
    times = {dates_from_parts(table, years, month, day), {*year, month.value_or(*year), day.value_or(*year)}};
    times.by_year_of_loss = year_of_loss.has_value();
  }
  times.monthly = std::ranges::all_of(times.dates, [](const auto& each) { return !each || each->day == 1; });
  times.yearly =
      times.monthly && std::ranges::all_of(times.dates, [](const auto& each) { return !each || each->month == 1; });
  return times;
}

Places read_places(const Table& table, const ColumnChoices& choices, const std::string& prefix, bool required) {
  const Role lon{prefix + "lon", {"lon", "longitude", "long", "lng", "x", "x km", "easting"}};
  const Role lat{prefix + "lat", {"lat", "latitude", "y", "y km", "northing"}};
  if (!required && (table.find_role(lon, choices).empty() || table.find_role(lat, choices).empty())) return {};
  const std::vector<std::size_t> columns{table.role_column(lon, choices), table.role_column(lat, choices)};
  Places places{table.degrees(columns[0]), table.degrees(columns[1]), columns};
  for (std::size_t row = 0; row < table.rows(); ++row) {
    if (std::abs(places.lat[row]) > 1e9) table.reject(row, columns[1], "a coordinate cannot be above 1e9");
    if (std::abs(places.lon[row]) > 1e9) table.reject(row, columns[0], "a coordinate cannot be above 1e9");
  }
  return places;
}

Places join_places(const Table& table, const std::vector<std::size_t>& key, const Table& places,
                   const std::vector<std::size_t>& places_key, const ColumnChoices& choices,
                   const std::string& prefix) {
  const Places known = read_places(places, choices, prefix, true);
  const Labels offered = places.labels(places_key);
  std::unordered_map<std::string, std::size_t> rows;
  for (std::size_t row = 0; row < places.rows(); ++row) {
    const std::string& name = offered.names[offered.index[row]];
    const std::size_t first = rows.emplace(join_key(name), row).first->second;
    if (first != row && (known.lon[first] != known.lon[row] || known.lat[first] != known.lat[row]))
      places.reject(row, places_key[0],
                    fmt::format("{} has other coordinates on line {}", in_quotes(name), places.line(first)));
  }
  const Labels wanted = table.labels(key, Missing::allowed);
  std::vector<std::array<double, 2>> found;
  for (const std::string& name : wanted.names) {
    const auto entry = rows.find(join_key(name));
    found.push_back(entry == rows.end() ? std::array{absent, absent}
                                        : std::array{known.lon[entry->second], known.lat[entry->second]});
  }
  if (std::ranges::all_of(found, [](const auto& place) { return std::isnan(place[0]); }))
    table.reject(0, key[0],
                 fmt::format("neither {} nor any other key is in {}", in_quotes(wanted.names[0]), places.source()));
  Places joined{.columns = key};
  for (const std::uint32_t index : wanted.index) {
    joined.lon.push_back(found[index][0]);
    joined.lat.push_back(found[index][1]);
  }
  return joined;
}

}  // namespace granary::rank

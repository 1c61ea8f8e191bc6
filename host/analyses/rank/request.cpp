#include "host/analyses/rank/request.hpp"

#include "host/base/settings/reading_keys.hpp"
#include "host/base/settings/simulation_table.hpp"

namespace granary::rank {
namespace {

void read_data(const Setting& data, Request& request) {
  data.allow(with_reading_keys({"file", "places", "first_year", "last_year", "period", "keep_claims"}));
  request.claims = data.at("file").data();
  if (const Setting* places = data.find("places")) request.places = places->data();
  request.reading = reading_options_in(data);
  request.first_year = static_cast<int>(data.integer_or("first_year", 0, 0, 9999));
  request.last_year = static_cast<int>(data.integer_or("last_year", 9999, request.first_year, 9999));
  if (const Setting* period = data.find("period"))
    request.period = static_cast<Period>(period->choice({"year", "quarter", "month"}));
  request.keep_claims = data.flag_or("keep_claims", false);
}

void read_weather_keys(const Setting& weather, Request& request) {
  weather.allow({"file", "stations", "variables", "time_scale", "classes"});
  if (weather.find("file") == nullptr)
    weather.reject("these settings need station records: --weather FILE, or weather.file");
  request.weather = weather.at("file").data();
  if (const Setting* stations = weather.find("stations")) request.stations = stations->data();
  if (const Setting* variables = weather.find("variables")) request.variables = variables->texts();
  request.time_scale = weather.optional_number("time_scale", {1e-9, 1e9, false, false});
  request.classes = weather.integer_or("classes", 5, 2, max_classes);
  if (!request.columns.names("class").empty())
    weather.reject("classes come from the weather or from a column, not from both");
}

}  // namespace

std::vector<std::string> column_roles() {
  return {"amount",      "crop",         "class",        "key",           "date",       "year",    "month",
          "day",         "lon",          "lat",          "place",         "places_key", "station", "weather_lon",
          "weather_lat", "weather_date", "weather_year", "weather_month", "weather_day"};
}

Request read_request(const Setting& root) {
  root.allow({"title", "data", "columns", "weather", "simulation"});
  Request request{.title = root.text_or("title", "")};
  read_data(root.at("data"), request);
  if (const Setting* columns = root.find("columns")) {
    columns->allow(column_roles());
    std::vector<std::string> words;
    for (const Setting& role : columns->items()) words.push_back(role.key() + "=" + role.text());
    request.columns = ColumnChoices(words, column_roles());
  }
  if (const Setting* weather = root.find("weather")) read_weather_keys(*weather, request);
  const SimulationTable simulation(root, {"resamples"});
  request.resamples = simulation.keys().integer_or("resamples", 1000, 0, 1'000'000);
  request.seed = simulation.seed();
  return request;
}

}  // namespace granary::rank

#include "host/report/weather_map.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "host/analyses/weather/stations.hpp"
#include "host/base/core/words.hpp"
#include "host/base/stats/describe.hpp"

namespace granary::report {

Chart station_map(const Result& result, const std::string& title, const Numbers& values, Unit unit) {
  const Result& model = result.group("model");
  const bool degrees = model.has("lon");
  const Numbers east = model.numbers(degrees ? "lon" : "x_km");
  const Numbers north = model.numbers(degrees ? "lat" : "y_km");
  Chart chart(title, {degrees ? "Longitude" : "x (km)"}, {degrees ? "Latitude" : "y (km)"});
  chart.map(degrees ? std::cos(mean_of(north) * std::numbers::pi / 180) : 1);
  const auto written = [&](double value) {
    return unit == Unit::percent ? format_percent(value, 0)
           : unit == Unit::money ? format_money(value)
                                 : format_number(value, 4);
  };
  const auto add = [&](const std::string& name, const auto& holds) {
    Numbers x, y;
    std::vector<std::string> labels;
    for (std::size_t i = 0; i < values.size(); ++i) {
      if (!holds(values[i])) continue;
      x.push_back(east[i]);
      y.push_back(north[i]);
      if (values.size() <= 30) labels.push_back(model.values<std::string>("station")[i]);
    }
    if (!x.empty()) chart.points(name, x, y, labels);
  };
  add("", [](double value) { return std::isnan(value); });
  const Numbers sorted = sorted_copy(weather::present_values(values));
  for (auto first = sorted.begin(); first != sorted.end();) {
    const double low = *first;
    const double high = *(first + std::min<std::ptrdiff_t>((sorted.size() + 3) / 4, sorted.end() - first) - 1);
    add(written(low) + (written(low) == written(high) ? "" : " to " + written(high)),
        [&](double value) { return value >= low && value <= high; });
    first = std::upper_bound(first, sorted.end(), high);
  }
  return chart;
}

std::string units_suffix(const Result& result) {
  const std::string& units = result.group("model").text("value_units");
  return units.empty() ? "" : " (" + units + ")";
}

void state_weather_assumptions(const Result& result, Page& page) {
  page.assumption(std::isnan(result.number("year"))
                      ? "The climate is taken to have no trend; weather fit --trend allows for one."
                      : fmt::format("Trends are carried to {}.", result.number("year")));
  state_tail_dependence(page);
}

void state_tail_dependence(Page& page) {
  page.assumption(
      "Stations depend on each other as strongly in the rarest seasons as in ordinary ones. Where real dependence "
      "fades in the tail, that overstates joint extremes.");
}

}  // namespace granary::report

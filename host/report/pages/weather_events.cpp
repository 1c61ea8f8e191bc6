#include <algorithm>
#include <numeric>

#include "host/analyses/weather/model.hpp"
#include "host/analyses/weather/summary.hpp"
#include "host/base/core/words.hpp"
#include "host/report/page.hpp"
#include "host/report/weather_map.hpp"

namespace granary::report {
namespace {

// Periods beyond the length of the simulation are left out.
Chart extent_chart(const Result& result, std::size_t event) {
  const auto periods = [&](const char* array) {
    Numbers values = result.row(array, event);
    for (double& value : values) value = value * result.number("paths") >= 1 ? 1 / value : absent;
    return values;
  };
  Chart chart("Return period by the number of stations", {"At least this many stations", Unit::whole},
              {.title = "Years", .log = true});
  chart.line("Fitted", result.numbers("count"), periods("count_tail"));
  chart.dashed("If independent", result.numbers("count"), periods("independent_count_tail"));
  return chart.vertical_rule(result.numbers("at_least")[event], "The event");
}

void add_event(const Result& result, std::size_t event, Page& page) {
  page.subheading(result.values<std::string>("event")[event]);
  page.figure(extent_chart(result, event));
  Numbers footprint = result.row("footprint", event);
  const Numbers thresholds = result.row("threshold", event);
  for (std::size_t i = 0; i < footprint.size(); ++i)
    if (std::isnan(thresholds[i])) footprint[i] = absent;
  if (result.numbers("probability")[event] > 0)
    page.figure(station_map(result, "Where it strikes", footprint, Unit::percent),
                "The chance that a station reaches its threshold in a season with the event.");
}

// Ranks the catalogue by the number of stations beyond their 10-year levels, and shows the season 1% from the top.
void add_rare_season(const Result& result, Page& page) {
  const std::vector<float>& values = result.group("catalogue").values<float>("value");
  const Numbers levels = result.row("return_level", 0);
  const double sign = result.group("model").text("extreme") == "minima" ? -1 : 1;
  std::vector<std::pair<int, std::size_t>> seasons(values.size() / levels.size());
  if (seasons.size() < 100) return;
  for (std::size_t season = 0; season < seasons.size(); ++season) {
    seasons[season].second = season;
    for (std::size_t i = 0; i < levels.size(); ++i)
      seasons[season].first += sign * (values[season * levels.size() + i] - levels[i]) >= 0 ? 1 : 0;
  }
  const auto chosen = seasons.end() - seasons.size() / 100;
  std::ranges::nth_element(seasons, chosen);
  const auto first = values.begin() + chosen->second * levels.size();
  page.figure(station_map(result, "A 1-in-100 season" + units_suffix(result), Numbers(first, first + levels.size())),
              fmt::format("Season {} of the catalogue: {} stations pass their 10-year levels.", chosen->second + 1,
                          chosen->first));
}

}  // namespace

void page_weather_events(const Result& result, Page& page) {
  const Rows rows = weather::event_rows(result);
  page.title("Rare weather events", weather::describe_model(result));
  page.lead(fmt::format("{}: a return period of {} years, from {} simulated seasons.", rows[1][0], rows[1][3],
                        format_count(result.number("paths"))));
  page.heading("Joint events");
  page.table(rows, 1,
             "An event counts if at least its number of stations reach their thresholds. Return periods, that “if "
             "independent” too, are in years. The chance is for the simulated year's climate, while past years each "
             "had their own. A gap in a past year counts as a station that fell short. "
             "Errors are those of the simulation alone.");
  for (std::size_t event = 0; event < std::min<std::size_t>(rows.size() - 1, 8); ++event)
    add_event(result, event, page);
  page.heading("Maps");
  const Numbers periods = result.numbers("period");
  page.figure(station_map(result, "The 100-year level" + units_suffix(result),
                          result.row("return_level", std::ranges::find(periods, 100) - periods.begin())),
              "Of each station alone.");
  if (result.has("catalogue")) add_rare_season(result, page);
  page.assumption(
      "Stations join in an event if they reach their thresholds in the same season, not necessarily on the same day.");
  page.assumption("The model's parameters are taken as known.");
  state_weather_assumptions(result, page);
}

}  // namespace granary::report

#include <fmt/format.h>

#include <cmath>

#include "host/analyses/weather/summary.hpp"
#include "host/base/core/words.hpp"
#include "host/report/page.hpp"
#include "host/report/weather_map.hpp"

namespace granary::report {
namespace {

// More contracts than this are left to the tables.
constexpr std::size_t most_charted_contracts = 40;

std::string price_finding(const Result& result) {
  const Numbers loads = result.numbers("total_load");
  const Numbers premiums = result.numbers("total_premium");
  std::string text = fmt::format(
      "The portfolio's premium is {}, of which {} is risk load, at an assumed {} standard deviations.",
      format_money(premiums[0]), format_money(loads[0]), format_number(result.number("surplus_multiplier")));
  if (loads.size() > 1)
    text += fmt::format(" Ignoring spatial dependence would have charged a load of {}.", format_money(loads[1]));
  if (loads.size() > 2)
    text += fmt::format(" Parameter uncertainty takes the premium to {}.", format_money(premiums[2]));
  return text;
}

Figure correlation_figure(const Result& result) {
  const std::vector<std::string>& names = result.values<std::string>("contract");
  const Numbers covariance = result.row("covariance", 0);
  const std::size_t size = names.size();
  Numbers correlation(covariance.size());
  for (std::size_t i = 0; i < correlation.size(); ++i)
    correlation[i] = covariance[i] / std::sqrt(covariance[i / size * (size + 1)] * covariance[i % size * (size + 1)]);
  return heat_map({"Correlation of payouts", names, names, correlation, {.low = -1, .high = 1}});
}

Rows term_rows(const Result& result) {
  Rows rows{{"Contract", "Station", "Strike", "Limit", "Amount", "Rate", "Chance of a payout"}};
  for (const std::string& name : result.values<std::string>("contract")) {
    const std::size_t k = rows.size() - 1;
    rows.push_back({name, result.values<std::string>("station")[k]});
    for (const char* array : {"strike", "limit", "amount", "rate"})
      rows.back().push_back(format_number(result.values<double>(array)[k], 10));
    rows.back().push_back(format_percent(result.values<double>("probability")[k]));
  }
  return rows;
}

void add_portfolio(const Result& result, Page& page) {
  page.heading("The portfolio");
  page.table(weather::scenario_rows(result));
  Chart chart("The portfolio's payout by return period", {.title = "Years", .log = true}, {"Payout", Unit::money});
  const std::vector<std::string> titles = weather::scenario_titles(result);
  for (std::size_t i = 0; i < titles.size(); ++i)
    chart.line(titles[i], result.numbers("period"), result.row("total_quantile", i));
  page.figure(chart);
  const std::vector<std::string>& stations = result.group("model").values<std::string>("station");
  const Numbers premiums = result.row("premium", 0);
  Numbers by_station(stations.size(), absent);
  for (std::size_t i = 0; i < stations.size(); ++i)
    for (std::size_t k = 0; k < premiums.size(); ++k)
      if (result.values<std::string>("station")[k] == stations[i])
        by_station[i] = (std::isnan(by_station[i]) ? 0 : by_station[i]) + premiums[k];
  page.figure(station_map(result, "Premium by station", by_station, Unit::money));
  page.heading("Terms");
  page.table(term_rows(result), 2);
  state_weather_assumptions(result, page);
  if (titles.size() > 2)
    page.assumption("Parameter uncertainty covers the margins and the dependence, but not the choice of model.");
}

}  // namespace

void page_weather_price(const Result& result, Page& page) {
  const std::vector<std::string>& names = result.values<std::string>("contract");
  page.title("Weather contract prices",
             result.has("model") ? weather::describe_model(result) : "From a table of independent events.");
  page.lead(price_finding(result));
  page.heading("Premiums");
  page.table(weather::premium_rows(result), 1,
             "On renewal, with the covariance-share load. Errors are those of the simulation.");
  if (names.size() <= most_charted_contracts) {
    std::vector<Bars> bars;
    for (const std::string& title : weather::scenario_titles(result))
      bars.push_back({title, result.row("load", bars.size())});
    page.figure(bar_chart("Risk load on renewal", {"Load", Unit::money}, names, bars));
    page.figure(correlation_figure(result));
  }
  page.heading("Risk loads");
  page.table(weather::load_rows(result, "renewal"), 1,
             "On renewal. The first three methods add up to the portfolio's load.");
  page.table(weather::load_rows(result, "build_up"), 1,
             "Built up in this order. The last two methods add up to the portfolio's load.");
  if (result.has("model")) add_portfolio(result, page);
  page.assumption(fmt::format(
      "Loads are {} per unit of variance, or {} per unit of standard deviation. Premiums hold no expenses or "
      "discounting.",
      format_number(result.number("variance_multiplier")), format_number(result.number("surplus_multiplier"))));
}

}  // namespace granary::report

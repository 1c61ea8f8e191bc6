#include <algorithm>
#include <numeric>

#include "host/analyses/weather/columns.hpp"
#include "host/analyses/weather/model.hpp"
#include "host/analyses/weather/summary.hpp"
#include "host/base/core/words.hpp"
#include "host/base/stats/describe.hpp"
#include "host/report/page.hpp"
#include "host/report/weather_map.hpp"

namespace granary::report {
namespace {

// The pairs in order of distance: a sample of them as points, and the means of equal runs.
Chart coefficient_chart(const Result& pairs, const weather::Dependence& dependence) {
  const Numbers distance = pairs.numbers("distance");
  const Numbers empirical = pairs.numbers("empirical");
  std::vector<std::size_t> order(distance.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](std::size_t i) { return distance[i]; });
  const Numbers x = weather::column_of(order, [&](std::size_t i) { return distance[i]; });
  const Numbers y = weather::column_of(order, [&](std::size_t i) { return empirical[i]; });
  Numbers sample_x, sample_y, mean_x, mean_y, curve_x, curve_y;
  for (std::size_t i = 0; i < x.size(); i += ceil_div(x.size(), 1200))
    sample_x.push_back(x[i]), sample_y.push_back(y[i]);
  const std::size_t run = std::max<std::size_t>(ceil_div(x.size(), 20), 5);
  for (std::size_t first = 0; first < x.size(); first += run) {
    mean_x.push_back(mean_of(std::span(x).subspan(first, std::min(run, x.size() - first))));
    mean_y.push_back(mean_of(std::span(y).subspan(first, std::min(run, x.size() - first))));
  }
  for (int i = 0; i <= 100; ++i) {
    curve_x.push_back(x.back() * square(i / 100.0));
    curve_y.push_back(dependence.extremal_coefficient(curve_x.back()));
  }
  Chart chart("Extremal coefficient by distance", {"Distance (km)"}, {"1 is full dependence, 2 is none"});
  chart.points("", sample_x, sample_y).line("Fitted", curve_x, curve_y).dashed("Empirical mean", mean_x, mean_y);
  return chart.horizontal_rule(2, "Independence").wide();
}

Chart posterior_chart(const weather::Posterior& posterior) {
  const auto shown = std::span(posterior.draws).first(std::min<std::size_t>(posterior.draws.size(), 1000));
  Chart chart("The closest ABC draws", {.title = "Range (km)", .log = true}, {"Smoothness"});
  return chart.points("Kept", weather::column_of(shown, [](const auto& draw) { return draw[0]; }),
                      weather::column_of(shown, [](const auto& draw) { return draw[1]; }));
}

Rows margin_rows(const Result& fit, const weather::Model& model) {
  Rows rows{{"Station", "Years", "Location", "Scale", "Shape"}};
  if (!std::isnan(model.centre_year)) rows[0].emplace_back("Trend a year");
  for (std::size_t i = 0; i < model.stations.size(); ++i)
    rows.push_back({model.stations.names[i], format_count(weather::present_values(model.record.values.row(i)).size())});
  for (const auto& [name, member] : std::span(weather::margin_members).first(rows[0].size() - 2)) {
    const Numbers errors = fit.numbers(std::string(name) + "_se");
    for (std::size_t i = 0; i < errors.size(); ++i)
      rows[i + 1].push_back(format_number(model.margins[i].*member) + " ± " + format_number(errors[i], 2));
  }
  return rows;
}

}  // namespace

void page_weather_fit(const Result& result, Page& page) {
  const weather::Model model = weather::load_model(result);
  page.title("Spatial weather extremes", weather::describe_method(result));
  page.lead(weather::describe_joint_extremes(result));
  page.paragraph(weather::describe_model(result));
  page.heading("Dependence");
  page.table(weather::estimate_rows(result));
  page.figure(coefficient_chart(result.group("pairs"), model.dependence),
              "Grey points are pairs of stations, by the F-madogram on ranks.");
  if (model.posterior) page.figure(posterior_chart(*model.posterior), "Drawn without their weights.");
  page.heading("Model choice");
  page.table(weather::candidate_rows(result), 1,
             "Pairwise fits. CLIC charges each likelihood for the model's freedom; the least is chosen.");
  page.heading("Margins");
  Numbers levels(model.stations.size());
  for (std::size_t i = 0; i < levels.size(); ++i) levels[i] = model.return_level(i, 100, model.record.years.back());
  page.figure(station_map(result, "The 100-year level" + units_suffix(result), levels),
              std::isnan(model.centre_year) ? "" : fmt::format("In {}.", model.record.years.back()));
  page.figure(station_map(result, "GEV shape", weather::column_of(model.margins, &weather::Margin::shape)),
              "Below 0 the tail has an end.");
  page.table(margin_rows(result, model), 1,
             std::string(model.minima ? "GEVs of the negated minima" : "GEVs") + ", with standard errors" +
                 (std::isnan(model.centre_year) ? "." : fmt::format(". Locations are for {}.", model.centre_year)));
  page.assumption("Years are independent, and dependence is the same in every place, direction and year.");
  state_tail_dependence(page);
}

}  // namespace granary::report

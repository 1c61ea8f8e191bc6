#include <fmt/format.h>

#include "host/base/core/words.hpp"
#include "host/pool/segregate/summary.hpp"
#include "host/pool/simulation/last_year.hpp"
#include "host/report/history_sections.hpp"

namespace granary::report {
namespace {

constexpr std::size_t most_units_listed = 25;

Chart unit_chart(const Result& split) {
  // Units under a ten-thousandth of the liability would only crowd the chart.
  Chart chart("Units by size and variability", {"Share of liability", Unit::percent, true},
              {"Coefficient of variation"});
  for (const char* group : {"retained", "ceded"}) {
    Numbers weights;
    Numbers cvs;
    std::vector<std::string> names;
    for (std::size_t unit = 0; unit < split.array("unit").size(); ++unit) {
      if (split.values<std::string>("group")[unit] != group || split.values<double>("weight")[unit] < 1e-4) continue;
      weights.push_back(split.values<double>("weight")[unit]);
      cvs.push_back(split.values<double>("cv")[unit]);
      names.push_back(split.values<std::string>("unit")[unit]);
    }
    chart.points(group, weights, cvs, names);
  }
  return chart;
}

Chart frontier_chart(const Result& frontier, const std::string& name, const std::string& title, const Axis& axis) {
  Chart chart(title, {"Retained share", Unit::percent}, axis);
  const Numbers shares = frontier.numbers("retained_share");
  const auto& models = frontier.values<std::string>("model");
  for (std::size_t model = 0; model < models.size(); ++model) {
    Numbers values;
    Numbers low;
    Numbers high;
    for (std::size_t point = 0; point < shares.size(); ++point) {
      const double error = 2 * frontier.row(pool::error_name(frontier, name), point)[model];
      values.push_back(frontier.row(name, point)[model]);
      low.push_back(values.back() - error);
      high.push_back(values.back() + error);
    }
    chart.band(models[model], shares, low, high)
        .line(models[model], shares, values)
        .points(models[model], shares, values);
  }
  return chart;
}

void show_frontier(const Result& frontier, Page& page) {
  page.heading("The frontier");
  page.paragraph(
      fmt::format("The best split at each retained share was fitted and simulated on {} paths of {} years. C and CC "
                  "reinsure the ceded group, so they are the models that the share bears on; the others move only "
                  "because their series are regrouped. Bands are two standard errors of the simulation.",
                  format_count(frontier.count("paths")), frontier.count("years")));
  page.figure(frontier_chart(frontier, "survival", "Survival", {"Paths never ruined", Unit::percent}));
  page.figure(frontier_chart(frontier, "surplus_mean", "Mean final surplus", {"Surplus", Unit::money}));
  page.figure(frontier_chart(frontier, "deficit_mean", "Mean deficit at ruin", {"Discounted deficit", Unit::money}));
  page.figure(Chart("Variance of the split", {"Retained share", Unit::percent}, {"Variance", Unit::number, true})
                  .line("In sample", frontier.numbers("retained_share"), frontier.numbers("variance")));
  page.table(segregate::frontier_rows(frontier));
}

}  // namespace

void show_split(const Result& result, Page& page) {
  if (!result.has("split")) return;
  const Result& split = result.group("split");
  page.heading("What is retained");
  page.paragraph(segregate::describe_split(split) + " " + segregate::describe_held_out_test(split));
  page.table(segregate::trial_rows(split), 1,
             split.text("objective") == "net"
                 ? "The variance of the whole pool's yearly loss cost, net of the ceded units' own layers."
                 : "The variance of the retained units' yearly losses, as a part of the whole pool's liability.");
  const Numbers years = split.numbers("year");
  page.figure(
      Chart("Loss cost of each group", {"Year", Unit::whole}, {.title = "Loss cost", .unit = Unit::percent, .low = 0})
          .line("retained", years, split.numbers("retained_loss_cost"))
          .line("ceded", years, split.numbers("ceded_loss_cost")),
      "At the last year's liabilities.");
  page.figure(unit_chart(split), "Units with at least 0.01% of the liability.");
  page.table(segregate::unit_rows(split, most_units_listed), 2, "The largest units.");
  page.assumption("The split is chosen on past loss costs at the last year's liabilities, and stays fixed.");
  page.assumption(
      "The split is judged by its variance alone, and not by what a reinsurer would charge for the ceded units.");
  if (result.has("frontier")) show_frontier(result.group("frontier"), page);
}

}  // namespace granary::report

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "host/base/core/words.hpp"
#include "host/report/run/sections.hpp"
#include "host/report/svg.hpp"

namespace granary::report {
namespace {

Numbers from_start(double first, Numbers later) {
  later.insert(later.begin(), first);
  return later;
}

std::string which_are_charted(const RankedModels& models) {
  return models.pools.size() > most_charted
             ? fmt::format(" The charts show the first {} models of the ranking.", most_charted)
             : "";
}

Chart surplus_fan(const RankedModels& models, std::size_t model) {
  const double initial = models.at(model)["initial_surplus"];
  const Numbers years = from_start(0, models.years);
  Chart chart("Model “" + models.names[model] + "”", {"Year", Unit::whole}, {"Surplus", Unit::money});
  add_fan(chart, years, [&](double level) {
    return from_start(initial, yearly_percentile(models.run, "surplus_percentile", model, level));
  });
  chart.dashed("Mean", years, from_start(initial, models.run.row("surplus_mean", model)));
  if (!models.run.has("sample_surplus")) return chart.horizontal_rule(0);
  const Numbers samples = models.run.row("sample_surplus", model);
  const std::size_t count = models.run.array("sample").size();
  for (std::size_t sample = 0; sample < std::min<std::size_t>(count, 5); ++sample) {
    Numbers path{initial};
    for (std::size_t at = sample; at < samples.size(); at += count) path.push_back(samples[at]);
    chart.line("", years, path);
  }
  return chart.horizontal_rule(0);
}

Chart survival_chart(const RankedModels& models, const std::vector<std::size_t>& shown, const std::string& title) {
  Chart chart(title, {"Year", Unit::whole}, {"Share of futures with no ruin yet", Unit::percent, false, absent, 1});
  for (const std::size_t model : first_few(shown, most_charted))
    line_with_band(chart, models.names[model], from_start(0, models.years),
                   from_start(1, models.run.row("survival", model)),
                   from_start(0, models.run.row(pool::error_name(models.run, "survival"), model)));
  return chart;
}

double at_probability(const RankedModels& models, const char* array, std::size_t model, double probability) {
  const Numbers grid = models.run.numbers("probability");
  const auto found = std::ranges::find(grid, probability);
  return found == grid.end() ? absent : models.run.row(array, model).at(found - grid.begin());
}

}  // namespace

void show_surplus(const RankedModels& models, Page& page) {
  page.heading("Surplus");
  page.paragraph(
      "Nine futures in ten lie within each fan, and half within its darker core. A fund is ruined the first "
      "time it ends a year below the dotted line. Each chart has its own scale." +
      which_are_charted(models));
  for (const std::size_t model : models.charted()) page.figure(surplus_fan(models, model));
}

void show_survival(const RankedModels& models, Page& page) {
  page.heading("Survival");
  page.paragraph(
      "The shaded bands are 95% intervals for the simulation's error; with many paths they are thinner than "
      "the lines." +
      which_are_charted(models));
  page.figure(survival_chart(models, models.pools, "Survival by year"));
  Chart timing("When ruin comes", {"Year", Unit::whole}, {"Share of futures first ruined then", Unit::percent, true});
  for (const std::size_t model : models.charted())
    timing.line(models.names[model], models.years, models.run.row("ruin_probability", model));
  page.figure(timing, "On a log scale. A year with no ruin leaves a gap.");
  if (!models.alone.empty()) page.figure(survival_chart(models, models.alone, "Survival of single regions"));
}

void show_deficits(const RankedModels& models, Page& page) {
  page.heading("Deficits");
  if (std::ranges::all_of(models.pools,
                          [&](std::size_t model) { return std::isnan(models.at(model)["deficit_mean"]); }))
    return page.paragraph("No simulated future ended in ruin, so there are no deficits to show.");
  page.paragraph("The deficit is what a guarantor would have to find in the year of ruin, discounted to the start.");
  Numbers exceeded = models.run.numbers("probability");
  for (double& share : exceeded) share = 1 - share;
  Chart chart("How large the deficit is, given ruin", {"Deficit", Unit::money, true},
              {"Chance of a larger one", Unit::percent, true});
  Rows rows{{"Model", "Chance of ruin", "Mean deficit", "Median", "1 ruin in 10 exceeds", "1 in 100 exceeds"}};
  for (const std::size_t model : models.charted())
    chart.line(models.names[model], models.run.row("deficit_quantile", model), exceeded);
  for (const std::size_t model : models.pools) {
    rows.push_back({models.names[model], format_percent(1 - models.at(model)["survival"]),
                    with_error(models.at(model).estimate("deficit_mean"), "money")});
    for (const double p : {0.5, 0.9, 0.99})
      rows.back().push_back(format_money(at_probability(models, "deficit_quantile", model, p)));
  }
  page.figure(chart.wide(), "Both scales are logarithmic.");
  page.table(rows);
}

void show_capital(const RankedModels& models, Page& page) {
  const double target = models.run.number("target_survival");
  const std::string tail = format_value(models.run.number("tail_level"), Unit::percent, 6);
  page.heading("Capital");
  page.paragraph(
      "Each curve gives the initial surplus with which a model would reach a given survival. VaR is the first "
      "year's net loss that is not exceeded in " +
      tail + " of futures, and TVaR the mean loss in the rest.");
  const Numbers grid = models.run.numbers("probability");
  std::vector<std::size_t> upper = positions_of(models.run, "probability");
  std::erase_if(upper,
                [&](std::size_t i) { return grid[i] < std::min(0.5, target) || grid[i] > std::max(0.99, target); });
  Chart chart("Capital for each level of survival", {"Survival", Unit::percent}, {"Initial surplus", Unit::money});
  for (const std::size_t model : models.charted())
    line_with_band(chart, models.names[model], picked(grid, upper),
                   picked(models.run.row("capital_curve", model), upper),
                   picked(models.run.row(pool::error_name(models.run, "capital_curve"), model), upper));
  page.figure(chart.vertical_rule(target, "Target").wide());
  page.table(array_table(models.run,
                         {{"Model", "model"},
                          {"Initial surplus", "initial_surplus"},
                          {"Capital for " + format_value(target, Unit::percent, 6), "capital"},
                          {"95% interval, from", "capital_low"},
                          {"to", "capital_high"},
                          {"VaR " + tail, "var", true},
                          {"TVaR " + tail, "tvar", true}},
                         models.pools));
}

void show_parameter_uncertainty(const RankedModels& models, Page& page) {
  if (!models.run.has("doubt")) return;
  const Result& doubt = models.run.group("doubt");
  const std::vector<std::string> names = labels_of(doubt, "model");
  std::vector<std::size_t> all = positions_of(doubt, "model");
  const std::vector<std::string> ranked = picked(models.names, models.pools);
  std::ranges::stable_sort(all, {}, [&](std::size_t model) { return std::ranges::find(ranked, names[model]); });
  const std::vector<std::size_t> charted = first_few(all, models.charted().size());
  const Numbers low = doubt.numbers("survival_low");
  const Numbers high = doubt.numbers("survival_high");
  const std::size_t least_sure =
      std::ranges::max(charted, {}, [&](std::size_t model) { return high[model] - low[model]; });
  page.heading("Doubt about the fit");
  page.paragraph(
      fmt::format("The history is short, and could have fallen otherwise. Its years were resampled {} times, and "
                  "everything fitted and simulated again. The widest range in the chart is that of “{}”, whose "
                  "survival lies between {} and {} in nine refits of ten. More paths would not narrow it.",
                  format_count(doubt.array("resample").size()), names[least_sure], format_percent(low[least_sure], 1),
                  format_percent(high[least_sure], 1)));
  Chart chart("Survival over the refits", {"Survival", Unit::percent}, {"Share of refits below it", Unit::percent});
  for (const std::size_t model : charted) {
    Numbers survival = doubt.row("survival_by_resample", model);
    std::erase_if(survival, [](double value) { return std::isnan(value); });
    std::ranges::sort(survival);
    Numbers below;
    while (below.size() < survival.size()) below.push_back((below.size() + 0.5) / survival.size());
    chart.line(names[model], survival, below);
  }
  page.figure(chart.wide(), "The steeper the curve, the less the model's survival depends on the fit.");
  page.table(array_table(doubt,
                         {{"Model", "model"},
                          {"As fitted", "survival", true},
                          {"5% of refits below", "survival_low"},
                          {"Median", "survival_median"},
                          {"5% of refits above", "survival_high"}},
                         all));
}

}  // namespace granary::report

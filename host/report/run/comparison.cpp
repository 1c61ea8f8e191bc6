#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <span>

#include "host/base/core/words.hpp"
#include "host/report/measure_tables.hpp"
#include "host/report/run/sections.hpp"
#include "host/report/svg.hpp"

namespace granary::report {
namespace {

std::string survival_of(const RankedModels& models, std::size_t model) {
  const double survival = models.at(model)["survival"];
  return survival > 0.999 ? format_value(survival, Unit::percent, 8) : format_percent(survival, 1);
}

std::string headline(const RankedModels& models) {
  const std::size_t best = models.pools.front();
  const std::size_t worst = models.pools.back();
  const std::string horizon = models.years.size() == 1 ? "the year" : fmt::format("{} years", models.years.size());
  const std::string outcome =
      fmt::format("through {} in {} of the simulated futures", horizon, survival_of(models, best));
  if (models.pools.size() == 1) return fmt::format("Model “{}” stays solvent {}.", models.names[best], outcome);
  if (models.at(best)["survival"] == models.at(worst)["survival"])
    return fmt::format("The {} models are equally safe: each stays solvent {}.", models.pools.size(), outcome);
  return fmt::format("Of {} models, “{}” is the safest: it stays solvent {}, against {} for the weakest, “{}”.",
                     models.pools.size(), models.names[best], outcome, survival_of(models, worst), models.names[worst]);
}

// Each gap's paired error is against the case's best model. If that is a single region, pools are taken as independent.
std::string certainty_of_lead(const RankedModels& models) {
  const pool::LastYear best = models.at(models.pools[0]);
  std::vector<std::string> close;
  for (const std::size_t model : std::span(models.pools).subspan(1)) {
    const pool::LastYear other = models.at(model);
    const bool paired = best["survival_gap"] == 0;
    const double error = paired ? other.estimate("survival_gap").se
                                : std::hypot(best.estimate("survival").se, other.estimate("survival").se);
    if (!(best["survival"] - other["survival"] > 1.96 * error)) close.push_back("“" + models.names[model] + "”");
  }
  if (!close.empty())
    return fmt::format("The simulation cannot tell the survival of “{}” from that of {}: the gap is within its error.",
                       models.names[models.pools[0]], join(close, 5));
  return fmt::format(
      "Its lead over the next, “{}”, is {:.2g} percentage points, which is beyond the simulation's error.",
      models.names[models.pools[1]], 100 * (best["survival"] - models.at(models.pools[1])["survival"]));
}

// The safest model as it stands may be far from safe, and need not be the one that reaches the target on least capital.
std::string against_the_target(const RankedModels& models) {
  const double target = models.run.number("target_survival");
  const auto reached =
      std::ranges::count_if(models.pools, [&](std::size_t model) { return models.at(model)["survival"] >= target; });
  const std::string met = reached == 0   ? "No model meets"
                          : reached == 1 ? "One model meets"
                                         : fmt::format("{} models meet", reached);
  std::string text = fmt::format("{} the target of {} survival. ", met, format_value(target, Unit::percent, 6));
  const std::size_t best = models.pools[0];
  const pool::LastYear safest = models.at(best);
  if (safest.has("survival_limit") && safest["survival_limit"] < target)
    return text + fmt::format("No initial surplus takes “{}” there, since it pays dividends.", models.names[best]);
  text += fmt::format("For that, “{}” needs an initial surplus of {}; it has {}.", models.names[best],
                      format_money(safest["capital"]), format_money(safest["initial_surplus"]));
  std::size_t leanest = best;
  for (const std::size_t model : models.pools)
    if (models.at(model)["capital"] < models.at(leanest)["capital"]) leanest = model;
  if (leanest != best)
    text +=
        fmt::format(" “{}” needs the least, {}.", models.names[leanest], format_money(models.at(leanest)["capital"]));
  return text;
}

std::vector<std::string> findings(const RankedModels& models) {
  const auto least = [&](const char* array) {
    return std::ranges::min(models.pools, {}, [&](std::size_t model) { return models.at(model)[array]; });
  };
  const auto greatest = [&](const char* array) {
    return std::ranges::max(models.pools, {}, [&](std::size_t model) { return models.at(model)[array]; });
  };
  const auto money = [&](std::size_t model, const char* array) { return format_money(models.at(model)[array]); };
  const std::size_t best = models.pools[0];
  const std::string target = format_value(models.run.number("target_survival"), Unit::percent, 6);
  std::vector<std::string> items;
  if (models.pools.size() > 1) {
    items.push_back(certainty_of_lead(models));
    if (const std::size_t richest = greatest("surplus_mean"); richest != best)
      items.push_back(fmt::format("“{}” ends with the most on average, {} against {} for “{}”, and survives in {}.",
                                  models.names[richest], money(richest, "surplus_mean"), money(best, "surplus_mean"),
                                  models.names[best], survival_of(models, richest)));
    if (const std::size_t low = least("initial_surplus"), high = greatest("initial_surplus");
        models.at(low)["initial_surplus"] != models.at(high)["initial_surplus"])
      items.push_back(
          fmt::format("The models do not start level: their initial surpluses run from {} to {}. The capital "
                      "that each needs for {} survival does not depend on that.",
                      money(low, "initial_surplus"), money(high, "initial_surplus"), target));
  }
  items.push_back(against_the_target(models));
  const pool::LastYear safest = models.at(best);
  if (safest.has("call_probability") && safest["call_probability"] > 0)
    items.push_back(fmt::format("“{}” relies on capital calls, which its members face in {} of the futures.",
                                models.names[best], format_percent(safest["call_probability"], 1)));
  if (models.run.has("recovery_passed")) {
    std::vector<std::string> failing;
    for (const std::size_t model : models.pools)
      if (models.at(model)["recovery_passed"] == 0) failing.push_back("“" + models.names[model] + "”");
    if (!failing.empty()) items.push_back("The recovery test is failed by " + join(failing, 5) + ".");
  }
  if (!models.alone.empty())
    items.push_back(fmt::format("On their own, the regions survive in {} (“{}”) to {} (“{}”) of the futures.",
                                survival_of(models, models.alone.back()), models.names[models.alone.back()],
                                survival_of(models, models.alone[0]), models.names[models.alone[0]]));
  return items;
}

// What each model is, since names such as “2” or “BB” do not say.
Rows structure_rows(const RankedModels& models) {
  const Result& run = models.run;
  const auto rows_in = [&](const char* group, std::size_t model) {
    return run.has(group) ? positions_of(run.group(group), "model", models.names[model]) : std::vector<std::size_t>{};
  };
  const bool several_cases = run.group("cases").groups().size() > 1;
  Rows rows{{"Model", "Pays", "Buys", "Regions", "First year's expected claims", "Cost of cover"}};
  if (several_cases) rows[0].insert(rows[0].begin() + 1, "Case");
  for (const std::size_t model : first_few(models.pools, most_listed)) {
    const std::vector<std::size_t> treaties = rows_in("treaties", model);
    rows.push_back({models.names[model],
                    rows_in("layers", model).empty() ? "every loss" : "a layer of each series' losses",
                    treaties.empty() ? "no cover" : join(picked(labels_of(run.group("treaties"), "name"), treaties), 3),
                    format_count(models.at(model)["regions"]), format_money(run.row("expected_claims", model).at(0)),
                    format_money(run.row("treaty_cost", model).at(0))});
    if (several_cases) rows.back().insert(rows.back().begin() + 1, run.values<std::string>("case").at(model));
  }
  return rows;
}

void chart_comparison(const RankedModels& models, Page& page) {
  const std::vector<std::size_t> shown = first_few(models.pools, 30);
  const auto column = [&](const char* array) {
    Numbers values;
    for (const std::size_t model : shown) values.push_back(models.at(model)[array]);
    return values;
  };
  const std::vector<std::string> names = picked(models.names, shown);
  page.figure(bar_chart(fmt::format("Survival to year {}", models.years.size()),
                        {"Share of futures with no ruin", Unit::percent, false, 0, 1}, names,
                        {{"Survival", column("survival"),
                          margins_of(column(pool::error_name(models.run, "survival").c_str()))}}),
              shown.size() < models.pools.size() ? fmt::format("The {} safest models.", shown.size()) : "");
  page.figure(Chart("Safety against wealth", {"Mean final surplus", Unit::money}, {"Survival", Unit::percent})
                  .points("", column("surplus_mean"), column("survival"), names),
              "Higher is safer; further right is richer.");
}

void show_one_case(const RankedModels& models, Page& page) {
  const pool::LastYear best = models.at(models.pools.at(0));
  page.lead(headline(models));
  page.key_figures({{models.pools.size() > 1 ? "Safest model" : "Model", models.names[models.pools[0]]},
                    {fmt::format("Survival to year {}", models.years.size()), survival_of(models, models.pools[0])},
                    {"Mean final surplus", format_money(best["surplus_mean"])},
                    {"Mean deficit at ruin", format_money(best["deficit_mean"])}});
  page.list(findings(models));
  page.table(measure_rows(models.run, models.pools, Width::page), 1,
             "The models, safest first. ± gives one standard error of the simulation.");
  if (models.pools.size() > 1) chart_comparison(models, page);
}

void show_several_cases(const RankedModels& models, Page& page) {
  const std::vector<std::string> cases = models.cases();
  const auto rejected =
      std::ranges::count_if(cases, [&](const std::string& owner) { return models.is_rejected(owner); });
  std::string lead = fmt::format(
      "These models belong to {} cases, which assume different losses, so they are ranked within each case only.",
      cases.size());
  if (rejected > 0) lead += fmt::format(" The history rejects {} of the cases: do not act on their figures.", rejected);
  page.lead(lead);
  if (models.run.has("checks"))
    page.paragraph(
        "They are the models of Porth's thesis (2011), and start with different capital. For a recommendation, granary "
        "assess compares designs on equal terms, on one loss model that is held to this history.");
  for (const std::string& owner : cases) {
    RankedModels own = models;
    own.pools = models.pools_of(owner);
    page.subheading("Case “" + owner + "”" + (models.is_rejected(owner) ? ": rejected by the history" : ""));
    if (!models.is_rejected(owner))
      page.paragraph(headline(own) + (own.pools.size() > 1 ? " " + certainty_of_lead(own) : "") + " " +
                     against_the_target(own));
    page.table(measure_rows(models.run, own.pools, Width::page), 1, "± gives one standard error of the simulation.");
  }
}

}  // namespace

RankedModels::RankedModels(const Result& result)
    : run(result), names(result.values<std::string>("model")), years(result.numbers("year")) {
  const Numbers regions = run.numbers("regions");
  const std::vector<std::string> owners = distinct_labels(run, "case");
  std::vector<std::tuple<bool, std::ptrdiff_t, double>> places;
  for (std::size_t model = 0; model < names.size(); ++model) {
    (regions.at(model) > 1 || std::ranges::max(regions) <= 1 ? pools : alone).push_back(model);
    places.emplace_back(is_rejected(case_of(model)), std::ranges::find(owners, case_of(model)) - owners.begin(),
                        -at(model)["survival"]);
  }
  for (auto* group : {&pools, &alone})
    std::ranges::stable_sort(*group, {}, [&](std::size_t model) { return places[model]; });
}

bool RankedModels::is_rejected(const std::string& owner) const {
  if (!run.has("checks")) return false;
  const Result& checks = run.group("checks");
  return picked(labels_of(checks, "verdict"), positions_of(checks, "case", owner)) ==
         std::vector<std::string>{"rejected"};
}

std::vector<std::string> RankedModels::cases() const {
  std::vector<std::string> owners;
  for (const std::size_t model : pools)
    if (owners.empty() || owners.back() != case_of(model)) owners.push_back(case_of(model));
  return owners;
}

std::vector<std::size_t> RankedModels::pools_of(const std::string& owner) const {
  std::vector<std::size_t> own = pools;
  std::erase_if(own, [&](std::size_t model) { return case_of(model) != owner; });
  return own;
}

void show_comparison(const RankedModels& models, Page& page) {
  if (models.cases().size() == 1 && !models.is_rejected(models.cases()[0]))
    show_one_case(models, page);
  else
    show_several_cases(models, page);
  const Rows structure = structure_rows(models);
  page.table(structure, structure[0].size() - 3, "What each model is.");
  if (models.alone.empty()) return;
  const Rows alone = measure_rows(models.run, models.alone, Width::page);
  if (models.alone.size() > most_charted)
    page.details("Single regions, safest first", alone);
  else
    page.table(alone, 1, "Single regions, safest first.");
}

}  // namespace granary::report

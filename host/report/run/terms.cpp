#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "host/base/core/fail.hpp"
#include "host/base/core/invariant.hpp"
#include "host/base/core/words.hpp"
#include "host/models/copula/copula.hpp"
#include "host/report/run/sections.hpp"
#include "host/report/svg.hpp"

namespace granary::report {
namespace {

constexpr std::size_t most_treaty_bars = 20;
constexpr std::size_t most_member_bars = 15;
constexpr std::size_t most_layer_tables = 4;

void long_table(Page& page, const Result& group, const std::vector<ShownArray>& columns, std::size_t text_columns,
                const std::vector<std::size_t>& positions, std::string caption) {
  if (positions.size() > most_listed)
    caption +=
        fmt::format(" The first {} of {}; granary export has them all.", most_listed, format_count(positions.size()));
  page.table(array_table(group, columns, first_few(positions, most_listed)), text_columns, caption);
}

void show_treaties(const Result& treaties, Page& page) {
  const std::vector<std::size_t> all = positions_of(treaties, "model");
  std::vector<ShownArray> columns{{"Model", "model"},
                                  {"Treaty", "name"},
                                  {"Subject", "subject"},
                                  {"Attachment", "attachment"},
                                  {"Width", "width"},
                                  {"Share", "share"},
                                  {"Cost", "cost"},
                                  {"Expected recovery", "expected_recovery", true},
                                  {"Chance it pays", "attachment_probability"},
                                  {"Chance it is used up", "exhaustion_probability"}};
  if (treaties.has("rate_on_line"))
    columns.insert(columns.end(), {{"Rate on line", "rate_on_line"}, {"Loss on line", "loss_on_line"}});
  long_table(page, treaties, columns, 3, all,
             "Cover that the models buy, in the first year. Layers are in loss costs; stop losses, in loss ratios.");
  std::vector<std::string> names;
  Bars cost{"Cost"};
  Bars recovery{"Expected recovery"};
  for (const std::size_t treaty : first_few(all, most_treaty_bars)) {
    names.push_back(treaties.values<std::string>("model")[treaty] + ": " +
                    treaties.values<std::string>("name")[treaty]);
    cost.values.push_back(treaties.row("cost", treaty).at(0));
    recovery.values.push_back(treaties.row("expected_recovery", treaty).at(0));
  }
  page.figure(
      bar_chart("What cover costs and returns", {"Amount in the first year", Unit::money}, names, {cost, recovery}),
      fmt::format("{}The difference is the price of the protection.",
                  names.size() < all.size() ? fmt::format("The first {} treaties. ", most_treaty_bars) : ""));
}

// Pools often reinsure the same layers, which are then listed once.
void show_layers(const Result& layers, Page& page) {
  const std::vector<ShownArray> columns{{"Series", "series"},
                                        {"Attachment", "attachment"},
                                        {"Width", "width"},
                                        {"Expected payment", "expected_payment"},
                                        {"First year's premium", "premium"}};
  std::vector<std::vector<std::string>> sharing;
  std::map<Rows, std::size_t> seen;
  for (const std::string& model : distinct_labels(layers, "model")) {
    const auto [entry, is_new] =
        seen.emplace(array_table(layers, columns, positions_of(layers, "model", model)), seen.size());
    if (is_new) sharing.emplace_back();
    sharing[entry->second].push_back(model);
  }
  std::vector<std::size_t> single;
  for (std::size_t listed = 0; const std::vector<std::string>& models : sharing) {
    const std::vector<std::size_t> positions = positions_of(layers, "model", models[0]);
    if (positions.size() == 1)
      single.push_back(positions[0]);
    else if (++listed <= most_layer_tables)
      long_table(page, layers, columns, 1, positions,
                 fmt::format("Layers that are pooled in {} {}, as loss costs.", models.size() > 1 ? "models" : "model",
                             join(models, 8)));
    else if (listed == most_layer_tables + 1)
      page.paragraph("granary export --only layers has the other pools' layers.");
  }
  std::vector<ShownArray> with_model = columns;
  with_model.insert(with_model.begin(), {"Model", "model"});
  if (!single.empty())
    long_table(page, layers, with_model, 2, single, "Layers of the models with one series, as loss costs.");
}

void state_course_of_years(const Result& owner, const std::string& prefix, Page& page) {
  if (owner.has("persistence"))
    page.assumption(fmt::format(
        "{}Each year's causes of loss have a correlation of {:g} with last year's. Prices do not depend on last year.",
        prefix, owner.number("persistence")));
  if (owner.has("drift_rate"))
    page.assumption(fmt::format("{}Loss costs {} by {} a year. Prices {}, and attachments stay as set for year 1.",
                                prefix, owner.number("drift_rate") > 0 ? "rise" : "fall",
                                format_percent(std::abs(owner.number("drift_rate"))),
                                owner.number("drift_priced") > 0 ? "follow that" : "do not follow that"));
}

// Said once, for all the cases that do not say otherwise.
void state_steady_years(const std::list<Result>& cases, Page& page) {
  const auto state = [&](const char* attribute, const std::string& usual) {
    const auto others = std::ranges::count_if(cases, [&](const Result& owner) { return owner.has(attribute); });
    if (others < std::ssize(cases))
      page.assumption(usual + (others > 0 ? ", in the cases that do not say otherwise." : "."));
  };
  state("persistence", "Years are independent of one another");
  state("drift_rate", "The distributions of loss costs do not change");
}

Copula copula_of_case(const Result& owner) {
  const std::vector<std::string> names = copula_names();
  const auto found = std::ranges::find(names, owner.text("copula"));
  if (found == names.end())
    reject("the result's copula '{}' is none that this release knows: {}", owner.text("copula"), join(names));
  return static_cast<Copula>(found - names.begin());
}

std::string dependence_in_words(const Result& owner) {
  const auto with_shared_tails = [&](const char* name) {
    return fmt::format(
        "Losses are joined by a {} copula with a Kendall's tau of {:g}. When one series has an extreme year, another "
        "has one too with a chance of {}.",
        name, owner.number("kendall"), format_percent(owner.number("tail_dependence"), 0));
  };
  switch (copula_of_case(owner)) {
    case Copula::independent:
      return "Losses are independent between series, which flatters a pool wherever bad years are shared.";
    case Copula::gaussian:
      return "Losses are joined by a Gaussian copula, which may understate how often the very worst years coincide.";
    case Copula::t:
      return fmt::format("Losses are joined by a t copula with {:g} degrees of freedom.", owner.number("df"));
    case Copula::gumbel:
      return with_shared_tails("Gumbel");
    case Copula::clayton:
      return with_shared_tails("Clayton");
  }
  unreachable();
}

void state_assumptions(const Result& owner, const std::string& prefix, Page& page) {
  if (owner.has("table_years"))
    page.assumption(
        fmt::format("{}Whole years are drawn from a table of {}. None is worse than the table's worst, and standard "
                    "errors leave out the table's own error as a sample.",
                    prefix, format_count(owner.count("table_years"))));
  else
    page.assumption(prefix + dependence_in_words(owner));
  if (owner.number("shock_probability") > 0)
    page.assumption(
        fmt::format("{}With a chance of {} a year, a shock raises every loss cost to at least {}. Prices {} for it.",
                    prefix, format_value(owner.number("shock_probability"), Unit::percent),
                    format_value(owner.number("shock_loss_cost"), Unit::percent),
                    owner.number("shock_priced") > 0 ? "allow" : "do not allow"));
  state_course_of_years(owner, prefix, page);
}

}  // namespace

void show_prices(const Result& run, Page& page) {
  if (!run.has("treaties") && !run.has("layers")) return;
  page.heading("Layers and prices");
  page.paragraph(
      "A loss cost is indemnity over liability. A layer pays the part above its attachment, up to its width.");
  if (run.has("treaties")) show_treaties(run.group("treaties"), page);
  if (run.has("layers")) show_layers(run.group("layers"), page);
}

void show_members(const Result& run, Page& page) {
  if (!run.has("members")) return;
  const Result& members = run.group("members");
  page.heading("Who pays what");
  const std::vector<std::string> pools = distinct_labels(members, "model");
  if (pools.size() > most_charted)
    page.paragraph(fmt::format("For the first {} pools; granary export has them all.", most_charted));
  for (const std::string& model : first_few(pools, most_charted)) {
    const std::vector<std::size_t> all = positions_of(members, "model", model);
    const auto total = [&](const char* array) {
      const Numbers values = picked(members.numbers(array), all);
      return format_money(std::accumulate(values.begin(), values.end(), 0.0));
    };
    page.subheading("Model “" + model + "”");
    page.paragraph(
        fmt::format("To reach the target survival, the members need {} of capital between them on their own, and "
                    "{} as a pool. Each one's part follows its claims in the pool's worst years.",
                    total("capital_alone"), total("capital_pooled")));
    long_table(page, members,
               {{"Region", "region"},
                {"Expected claims", "expected_claims"},
                {"Survival alone", "survival_alone"},
                {"Survival pooled", "survival_pooled"},
                {"Capital alone", "capital_alone"},
                {"Capital pooled", "capital_pooled"},
                {"Part of TVaR", "tvar_contribution", true},
                {"Risk load", "load", true}},
               1, all, "Claims, TVaR and loads are the first year's.");
    const Numbers alone = members.numbers("capital_alone");
    const std::vector<std::size_t> largest = first_few(largest_first(all, alone), most_member_bars);
    page.figure(bar_chart(
        all.size() > most_member_bars ? fmt::format("Capital of the {} largest members", most_member_bars)
                                      : "Each member's capital",
        {"Initial surplus for the target survival", Unit::money}, picked(labels_of(members, "region"), largest),
        {{"Pooled", picked(members.numbers("capital_pooled"), largest)}, {"Alone", picked(alone, largest)}}));
  }
}

void show_losses(const Result& run, Page& page) {
  page.heading("The losses assumed");
  const std::list<Result>& cases = run.group("cases").groups();
  state_steady_years(cases, page);
  for (const Result& owner : cases) {
    const std::string name =
        owner.text("name").empty() ? owner.name().substr(owner.name().find('_') + 1) : owner.text("name");
    if (cases.size() > 1) page.subheading("Case: " + name);
    state_assumptions(owner, cases.size() > 1 ? "Case “" + name + "”: " : "", page);
    long_table(page, owner,
               {{"Series", "series"},
                {"Loss cost's distribution", "distribution"},
                {"Chance of no loss", "zero_probability"},
                {"Mean loss cost", "mean_loss_cost"},
                {"First year's liability", "liability"},
                {"Yearly growth", "liability_growth"}},
               2, positions_of(owner, "series"), "What each series is drawn from.");
    if (!owner.has("correlation") || owner.array("series").size() < 2) continue;
    const std::vector<std::string> labels = labels_of(owner, "series");
    page.figure(heat_map({"Correlation between the series",
                          labels,
                          labels,
                          owner.numbers("correlation"),
                          {"Correlation", Unit::number, false, -1, 1}}),
                "The copula's correlation, after any repair. Red series have their bad years together.");
  }
}

}  // namespace granary::report

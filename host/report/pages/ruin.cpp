#include <fmt/format.h>

#include <algorithm>

#include "host/analyses/ruin/tables.hpp"
#include "host/base/core/estimate_text.hpp"
#include "host/base/core/words.hpp"
#include "host/models/fit/margin_survey.hpp"
#include "host/report/page.hpp"

namespace granary::report {
namespace {

constexpr std::size_t most_ruin_curves = 6;

// Up to most_ruin_curves positions, spread evenly from the first to the last.
std::vector<std::size_t> spread_positions(std::size_t count) {
  std::vector<std::size_t> positions(std::min(count, most_ruin_curves));
  for (std::size_t i = 1; i < positions.size(); ++i) positions[i] = i * (count - 1) / (positions.size() - 1);
  return positions;
}

// `other` is drawn dashed, in the same colours.
Chart ruin_against_capital(const std::string& title, const Result& ruin, const Result& other,
                           const std::string& array) {
  const Numbers premiums = ruin.numbers("premium");
  const Numbers capitals = ruin.numbers("capital");
  Numbers ascending = capitals;
  std::ranges::sort(ascending);
  const auto in_order = [&](const Numbers& values) {
    Numbers ordered;
    for (const double capital : ascending)
      ordered.push_back(values.at(std::ranges::find(capitals, capital) - capitals.begin()));
    return ordered;
  };
  Chart chart(title, {"Capital", Unit::money}, {"Probability of ruin", Unit::number, true});
  for (const std::size_t i : spread_positions(premiums.size())) {
    const std::string name = "Premium " + format_amount(premiums[i]);
    chart.line(name, ascending, in_order(ruin.row("probability", i)))
        .dashed(name, ascending, in_order(other.row(array, i)));
  }
  return chart;
}

Chart ruin_against_time(const Result& ruin, const std::string& period) {
  const Numbers periods = ruin.numbers("period");
  const Numbers premiums = ruin.numbers("premium");
  const Numbers capitals = ruin.numbers("capital");
  const auto least = std::ranges::min_element(capitals);
  Chart chart("Ruin over time, with a capital of " + format_amount(*least), {"Time in " + period + "s", Unit::whole},
              {"Ruined by then", Unit::percent, false, 0});
  for (const std::size_t i : spread_positions(premiums.size())) {
    const Numbers all = ruin.row("ruin_by_period", i);
    const auto first = all.begin() + (least - capitals.begin()) * std::ssize(periods);
    chart.line("Premium " + format_amount(premiums[i]), periods, {first, first + std::ssize(periods)});
  }
  return chart;
}

void add_ruin_charts(const Result& result, Page& page) {
  const Result& ruin = result.group("ruin");
  if (ruin.values<std::string>("method").at(0) == "none") return;
  page.figure(ruin_against_time(ruin, ruin::period_word(result)));
  if (ruin.array("capital").size() < 2 || std::ranges::max(ruin.numbers("probability")) == 0) return;
  if (result.has("independent"))
    page.figure(ruin_against_capital("What dependence does", ruin, result.group("independent"), "probability"),
                ruin::refits_independent_lines(result) ? "Dashed: each line fitted and drawn by itself."
                                                       : "Dashed: the same lines taken as independent.");
  if (std::ranges::any_of(ruin.numbers("bound"), [](double bound) { return bound > 0; }))
    page.figure(ruin_against_capital("Ruin and its bound", ruin, ruin, "bound"),
                "Dashed: the bound on ruin at any time.");
}

void add_claim_history(const Result& history, Page& page) {
  const std::vector<std::string>& names = history.values<std::string>("line");
  const std::vector<std::string>& periods = history.values<std::string>("period");
  const Numbers amounts = history.numbers("amount");
  Chart chart("Amounts by period", {fmt::format("Period, from {} to {}", periods.front(), periods.back()), Unit::whole},
              {"Amount", Unit::money});
  for (std::size_t line = 0; line < std::min(names.size(), 2 * most_ruin_curves); ++line) {
    Numbers x, y;
    for (std::size_t i = 0; i < periods.size(); ++i) {
      x.push_back(i + 1.0);
      y.push_back(amounts.at(i * names.size() + line));
    }
    chart.line(names[line], x, y);
  }
  page.figure(chart);
  if (names.size() > 1)
    page.figure(heat_map(
        {"Correlation between lines", names, names, history.numbers("correlation"), {"", Unit::number, false, -1, 1}}));
}

void add_ruin_rankings(const Result& groups, Page& page) {
  page.table(fit::figure_rows(groups), 2);
  for (const Result& group : groups.groups()) {
    page.table(fit::ranking_rows(group), 2, "Families for " + group.text("variable") + ", best first");
    if (const Rows tests = fit::threshold_rows(group); tests.size() > 1) page.table(tests);
  }
}

void lead_with_ruin(const Result& result, Page& page) {
  const Result& ruin = result.group("ruin");
  const double probability = ruin.numbers("probability").at(0);
  if (std::isnan(probability)) return;
  const std::string period = ruin::period_word(result);
  const std::string horizon = fmt::format("{} {}s", result.count("horizon"), period);
  const std::string finding =
      probability == 0 && result.count("paths") > 0
          ? "no simulated path is ruined within " + horizon
          : fmt::format("the probability of ruin within {} is {}", horizon, format_number(probability, 3));
  page.lead(fmt::format("With a premium of {} a {} and a capital of {}, {}.",
                        format_amount(ruin.numbers("premium").at(0)), period,
                        format_amount(ruin.numbers("capital").at(0)), finding));
  if (result.has("history") && !result.has("innovations"))
    page.paragraph(fmt::format(
        "Each {}'s surprise is drawn from those of the history, so none is worse than the worst so far. A small "
        "probability therefore says little about claims with a heavy tail.",
        period));
}

}  // namespace

void page_ruin(const Result& result, Page& page) {
  page.title("Probability of ruin", ruin::describe_model(result));
  lead_with_ruin(result, page);
  page.heading("Ruin by premium and capital");
  page.table(ruin::ruin_rows(result), 3, "Standard errors are in brackets. The deficit is the mean over ruined paths.");
  if (ruin::refits_independent_lines(result))
    page.paragraph(
        "“If independent” fits each line again by itself, so it differs by that new fit as well as by dependence. With "
        "heavy tails the new fit can matter more, and the figure can be the higher one. The option --independent "
        "same-fit shows dependence alone.");
  add_ruin_charts(result, page);
  page.heading("Net profit and the adjustment coefficient");
  page.table(ruin::adjustment_rows(result), 2);
  if (const Rows rows = ruin::shortcut_rows(result); !rows.empty()) page.table(rows, 2);
  if (const std::vector<std::string> reasons = ruin::explanations(result); !reasons.empty()) page.list(reasons);
  if (result.has("autoregression")) {
    page.heading("The autoregression");
    page.table(ruin::equation_rows(result.group("autoregression")));
    if (!result.has("history")) page.list(result.group("autoregression").values<std::string>("innovation"));
    page.assumption(fmt::format("Premiums come at the start of a {0} and claims at its end. Interest is {1} a {0}.",
                                ruin::period_word(result), format_percent(result.number("interest"))));
  }
  if (result.has("innovations")) add_ruin_rankings(result.group("innovations"), page);
  if (result.has("history")) {
    page.heading("The history");
    add_claim_history(result.group("history"), page);
    page.paragraph("The fits below describe the past claims. The simulation does not draw from them.");
    add_ruin_rankings(result.group("margins"), page);
  }
  page.assumption("The model is taken as known: standard errors of ruin cover the simulation alone.");
}

}  // namespace granary::report

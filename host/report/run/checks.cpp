#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "host/base/core/words.hpp"
#include "host/report/run/sections.hpp"

namespace granary::report {
namespace {

std::string period_in_words(double period, double draws) {
  return period >= draws ? "over " + format_count(draws)
         : period < 10   ? format_number(period, 2)
                         : format_count(period);
}

// The worst years, with their return periods under each case.
Rows worst_year_rows(const Result& checks, std::size_t most) {
  const Numbers as_if = checks.row("as_if", 0);
  const std::vector<std::size_t> worst = largest_first(positions_of(checks, "past_year"), as_if);
  const std::vector<std::string> cases = labels_of(checks, "case");
  Rows rows{{"Year", "As-if loss cost"}};
  for (const std::string& name : cases)
    rows[0].push_back(cases.size() > 1 ? "Return period, " + name : "Return period in the model");
  for (const std::size_t year : first_few(worst, most)) {
    rows.push_back({labels_of(checks, "past_year")[year], format_percent(as_if[year], 1)});
    for (std::size_t index = 0; index < cases.size(); ++index)
      rows.back().push_back(period_in_words(checks.row("return_period", index)[year], checks.number("draws")));
  }
  return rows;
}

}  // namespace

Chart history_against_model(const Result& checks, std::size_t index) {
  const Numbers years = checks.numbers("past_year");
  const Numbers levels = checks.numbers("probability");
  const auto flat = [&](double level) {
    return Numbers(2, checks.row("model_quantile", index).at(std::ranges::find(levels, level) - levels.begin()));
  };
  const Numbers ends{years.front(), years.back()};
  const std::string band = "The model's median and 90%";
  const bool several = checks.array("case").size() > 1;
  return Chart(several ? "Case “" + labels_of(checks, "case")[index] + "” against the history"
                       : "The model against the history",
               {"Year", Unit::whole}, {"The pool's loss cost", Unit::percent, false, 0})
      .band(band, ends, flat(0.05), flat(0.95))
      .line(band, ends, flat(0.5))
      .points("History", years, checks.row("as_if", index))
      .horizontal_rule(flat(0.99)[0], "1 in 100 years");
}

Rows check_rows(const Result& checks) {
  return array_table(checks,
                     {{"Losses", "case"},
                      {"Verdict", "verdict"},
                      {"Years outside 90%", "outside"},
                      {"of", "years"},
                      {"Mean", "model_mean"},
                      {"in history", "history_mean"},
                      {"Deviation", "model_sd"},
                      {"in history", "history_sd"}},
                     positions_of(checks, "case"));
}

std::string time_pattern_in_words(const Result& result) {
  if (!result.has("time_pattern")) return {};
  const Result& pattern = result.group("time_pattern");
  if (std::isnan(pattern.number("drift"))) return {};
  std::string words = fmt::format("Past loss costs drift by {:+.1f}% ± {:.1f}% a year", 100 * pattern.number("drift"),
                                  100 * pattern.number("drift_se"));
  if (!std::isnan(pattern.number("persistence")))
    words += fmt::format(", with a persistence of {:.2f} ± {:.2f}", pattern.number("persistence"),
                         pattern.number("persistence_se"));
  return words + "; by default neither is used.";
}

void show_checks(const Result& result, Page& page, bool with_charts) {
  if (!result.has("checks")) return;
  const Result& checks = result.group("checks");
  page.heading("The losses against the history");
  page.paragraph(
      "The as-if history puts each past year's loss costs on the first year's liabilities. About one such year in ten "
      "should lie outside a model's central 90%. A model is rejected where so many do that chance would give it once "
      "in a hundred.");
  page.table(check_rows(checks), 2, "The pool's yearly loss cost.");
  if (const std::string pattern = time_pattern_in_words(result); !pattern.empty()) page.paragraph(pattern);
  if (with_charts)
    for (const std::size_t index : positions_of(checks, "case")) page.figure(history_against_model(checks, index));
  page.table(worst_year_rows(checks, 6), 1, "The worst years, with the mean number of years between such losses.");
  page.details("Every year's return period", worst_year_rows(checks, most_listed));
}

}  // namespace granary::report

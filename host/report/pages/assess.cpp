#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "host/base/core/words.hpp"
#include "host/report/assess/assessed.hpp"
#include "host/report/assess/managed.hpp"
#include "host/report/assess/sensitivity.hpp"
#include "host/report/history_sections.hpp"
#include "host/report/run/sections.hpp"

namespace granary::report {
namespace {

constexpr std::size_t members_in_body = 10;

void show_recommendation(const Result& result, Page& page) {
  const AssessedDesign best(result, result.text("recommended"));
  if (const std::string failure = failure_in_words(result); !failure.empty()) page.lead(failure);
  page.lead(recommendation_in_words(result));
  const std::string range =
      fmt::format("{} to {}", format_money(best["capital_refit_low"]), format_money(best["capital_refit_high"]));
  page.key_figures(
      {{"Capital", format_money(best["capital"])},
       {"Its range over refits of this model", result.has("refit") ? range : "not measured"},
       {"Yearly cost of capital and cover", format_money(best["yearly_cost"])},
       {"Saved a year against no pool and no cover", format_money(AssessedDesign(result, "alone")["extra_cost"])}});
  page.summary(assessment_findings(result), history_against_model(result.group("checks"), 0).figure(),
               "Each past year's losses, on today's liabilities. Nine in ten should lie in the band.");
}

// Each pooled fund starts with its own capital, so the lines start apart and the lower ones all come near zero.
void chart_funds(const Result& result, Page& page) {
  const Result& funds = result.group("funds");
  Numbers years = funds.numbers("year");
  years.insert(years.begin(), 0);
  Chart chart("The surplus of each pooled fund", {"Year", Unit::whole}, {"Surplus", Unit::money});
  for (const std::size_t fund : positions_of(funds, "model")) {
    const auto percentile = [&](double level) {
      Numbers path = yearly_percentile(funds, "surplus_percentile", fund, level);
      path.insert(path.begin(), funds.numbers("initial_surplus")[fund]);
      return path;
    };
    const std::string title = AssessedDesign(result, funds.values<std::string>("model")[fund]).title();
    chart.line(title, years, percentile(50)).dashed(title, years, percentile(5));
  }
  page.figure(
      chart.horizontal_rule(0).wide(),
      "Solid lines are medians; one future in twenty lies below the dashed ones. Each fund starts with its capital and "
      "keeps its interest. A pool of layers is shown without the regions' own funds.");
}

void show_designs(const Result& result, Page& page) {
  page.heading("The designs compared");
  page.paragraph(fmt::format(
      "Every design faces the same losses, charges the expected claims and the net cost of its cover, and holds the "
      "capital that gives each of its funds a {:g}% chance of lasting {} years. Its yearly cost is that net cost and "
      "{:g}% of the capital.",
      100 * result.number("target_survival"), result.count("years"), 100 * result.number("cost_of_capital")));
  page.table(design_rows(result), 1,
             "Cheapest first. In a pool of layers, each region keeps its own fund and shares only a slice of its bad "
             "years. The ceded crops are those that the split in the appendix sets apart for reinsurance.");
  chart_funds(result, page);
  page.subheading("How sure the capital is");
  page.paragraph(
      "Each refit draws the history's years again, with repeats, and fits and prices everything anew. “With wrong "
      "premiums too” keeps the first fit's premiums while the losses follow the refits, and never corrects them. The "
      "last column fits nothing: each year is a past one, so none is worse than the worst so far.");
  page.table(capital_range_rows(result), 1,
             "± gives one standard error of the simulation. A dash is a capital that was not measured, or was too "
             "large to measure. Other regions, distributions or copulas can give a capital outside these ranges.");
}

void show_cover(const Result& result, Page& page) {
  if (cover_rows(result).size() == 1) return;
  page.heading("Cover and its price");
  std::vector<std::string> terms;
  for (const AssessedDesign& design : designs_by_cost(result))
    if (design.buys_cover())
      terms.push_back(
          fmt::format("{}: a brokerage of {:g}%, and {}.", design.title(), 100 * design["brokerage"],
                      std::isnan(design["wang"]) ? "a λ for each region" : fmt::format("λ = {:g}", design["wang"])));
  page.paragraph(
      "These prices are assumptions, to be replaced by quotes. A cover is taken to cost the greater of its expected "
      "recovery plus a brokerage, and Wang's price, which charges more for remote layers. At its break-even cost it "
      "saves nothing.");
  page.table(cover_rows(result), 2,
             "In the first year. * marks a cover on a limit of the search: the ground, or the 250-year loss.");
  page.list(terms);
  if (!result.has("retentions")) return;
  page.subheading("More cover, or more capital");
  page.paragraph(
      "Cover that starts lower costs more and needs less capital. Near the best the two almost cancel, so a small "
      "change in the data or the price can move the recommended capital far. A capital holds only with its own cover.");
  page.table(retention_rows(result), 1, "The recommended design, with the top of its cover unchanged.");
}

void show_who_pays(const Result& result, Page& page) {
  const Result& members = result.group("members");
  const std::vector<std::string> regions = labels_of(members, "region");
  if (regions.size() == 1) return;
  page.heading("Who pays what");
  const Numbers savings = members.numbers("saving");
  std::vector<std::string> losers;
  for (std::size_t region = 0; region < regions.size(); ++region)
    if (savings[region] < 0) losers.push_back(regions[region]);
  page.paragraph(
      "A region's part of a shared fund's capital and cover follows its claims in that fund's worst years. One that "
      "does well in those years has a part below zero. " +
      (losers.empty() ? "No region pays more than it would alone."
                      : "These pay more than they would alone: " + join(losers, 12) + "."));
  page.table(member_rows(result, members_in_body), 1,
             regions.size() > members_in_body
                 ? "The regions that would need most capital alone, in the first year. The appendix has the others."
                 : "In the first year.");
}

void show_backtest(const Result& result, Page& page) {
  if (!result.has("backtest")) return;
  const Result& test = result.group("backtest");
  const Numbers years = test.numbers("past_year");
  page.paragraph(
      fmt::format("That check uses the years that the model was fitted to, so it is weak evidence. The backtest is "
                  "stronger: each year is foretold from earlier ones alone. {} of {} fell outside the 90% interval. "
                  "The model's score (CRPS; lower is better) is {}, against {} for simply drawing a past year.",
                  test.count("outside"), test.count("years"), format_percent(test.number("crps")),
                  format_percent(test.number("crps_of_past_years"))));
  page.figure(Chart("Each year as foretold from earlier ones", {"Year", Unit::whole},
                    {"The pool's loss cost", Unit::percent, false, 0})
                  .band("Foretold: median and 90%", years, test.numbers("low"), test.numbers("high"))
                  .line("Foretold: median and 90%", years, test.numbers("median"))
                  .points("As it happened", years, test.numbers("as_if"))
                  .wide());
}

void state_assessment_assumptions(const Result& result, Page& page) {
  page.assumption(
      fmt::format("Liability is {} in the first year and {} in year {} (trend: {}). Capital grows with it; amounts are "
                  "in its currency.",
                  format_money(result.number("liability")), format_money(result.number("final_liability")),
                  result.count("years"), result.text("trend")));
  page.assumption(
      fmt::format("Past loss costs{} stand for future ones. A change in climate, farming or the terms of cover is "
                  "allowed for only by a drift that is asked for.",
                  result.has("on_level") ? ", on-levelled by " + result.text("on_level") + "," : ""));
  page.assumption(
      fmt::format("A fund earns {:g}% a year. Unless it is shown as managed, it never changes its premium rates, has "
                  "no expenses and pays out no surplus. It is ruined the first time it ends a year below zero.",
                  100 * result.number("interest")));
  if (result.number("final_liability") > result.number("liability"))
    page.assumption(
        "The yearly cost sets the first year's cover against capital that must meet later, larger liabilities too. "
        "That favours cover; --trend flat shows by how much.");
  page.assumption("Cover is renewed each year on the same terms, and the reinsurer always pays.");
}

}  // namespace

void page_assess(const Result& result, Page& page) {
  const Result& funds = result.group("funds");
  page.title(result.text("title"),
             fmt::format("{} designs on one loss model, over {} simulated futures of {} years",
                         result.array("design").size(), format_count(result.number("paths")), result.count("years")));
  state_assessment_assumptions(result, page);
  show_recommendation(result, page);
  show_designs(result, page);
  show_sensitivity(result, page);
  show_cover(result, page);
  show_who_pays(result, page);
  show_managed(result, page);
  show_checks(result, page, false);
  show_backtest(result, page);
  show_submission(funds, page, [&](const std::string& fund) { return AssessedDesign(result, fund).title(); });
  page.begin_appendix();
  if (result.group("members").array("region").size() > members_in_body) {
    page.heading("Appendix: every region's part");
    page.table(member_rows(result, most_listed), 1,
               "In the first year, by capital alone. granary export has any beyond these.");
  }
  show_regions_in_pool(funds, page);
  show_split(result, page);
  show_losses(funds, page);
}

}  // namespace granary::report

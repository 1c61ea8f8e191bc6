#include <fmt/format.h>

#include "host/analyses/index/tables.hpp"
#include "host/base/core/estimate_text.hpp"
#include "host/base/stats/ranks.hpp"
#include "host/models/fit/margin_survey.hpp"
#include "host/report/page.hpp"

namespace granary::report {
namespace {

constexpr std::size_t most_index_regions = 12;
constexpr std::size_t most_index_points = 2000;

Numbers thinned_pairs(const Numbers& values) {
  Numbers kept;
  for (std::size_t i = 0; i < values.size(); i += (values.size() - 1) / most_index_points + 1)
    kept.push_back(values[i]);
  return kept;
}

Chart index_pairs(const std::string& title, const Result& result, const Result& sample) {
  Chart chart(title, {result.text("index")}, {result.text("yield")});
  chart.colours({"Observed", "Simulated"})
      .points("Simulated", sample.numbers("simulated_index"), sample.numbers("simulated_yield"))
      .points("Observed", thinned_pairs(sample.numbers("observed_index")),
              thinned_pairs(sample.numbers("observed_yield")))
      .horizontal_rule(sample.number("poor_yield"), "Poor yield");
  for (const double trigger : sample.numbers("trigger")) chart.vertical_rule(trigger);
  return chart;
}

Chart index_ranks(const Result& result, const Result& sample) {
  const auto ranks = [&](const char* name) { return thinned_pairs(pseudo_observations(sample.numbers(name))); };
  Chart chart("The same pairs as ranks", {result.text("index"), Unit::percent, false, 0, 1},
              {result.text("yield"), Unit::percent, false, 0, 1});
  return chart.colours({"Observed", "Simulated"})
      .points("Simulated", ranks("simulated_index"), ranks("simulated_yield"))
      .points("Observed", ranks("observed_index"), ranks("observed_yield"));
}

void add_index_regions(const Result& result, Page& page) {
  const Result& regions = result.group("regions");
  page.heading("Regions");
  page.table(index::region_rows(regions));
  std::size_t shown = 0;
  for (const Result& region : regions.groups())
    if (++shown <= most_index_regions) page.figure(index_pairs(region.text("region"), result, region));
  if (shown > most_index_regions) page.paragraph(fmt::format("The first {} regions are drawn.", most_index_regions));
}

}  // namespace

void page_index(const Result& result, Page& page) {
  const Result& all = result.group("all");
  page.assumption(fmt::format("The sum insured is {}, discounted at {} a year for {:g} {}.",
                              format_amount(result.number("sum_insured")), format_percent(result.number("rate")),
                              result.number("term"), result.number("term") == 1 ? "year" : "years"));
  if (!all.has("copula")) {
    page.title("Index insurance", "Band premiums from stated shares");
    page.table(index::band_rows(all), 1, index::band_premium_caution);
    return;
  }
  page.title("Index insurance", index::describe_dependence(result));
  const Numbers unpaid = all.numbers("poor_unpaid");  // Simulated, integrated and observed.
  page.lead(fmt::format(
      "The contract is expected to pay {} on a sum insured of {}. It pays nothing on {} of poor yields in the model, "
      "and on {} in the records. It pays something on {} of the other yields.",
      format_amount(all.numbers("expected_payout").at(0)), format_amount(result.number("sum_insured")),
      format_percent(unpaid.at(0), 1), format_percent(unpaid.at(2), 1),
      format_percent(all.numbers("good_paid").at(0), 1)));
  page.heading("Payout and basis risk");
  page.table(index::payout_rows(all), 1, "Standard errors are in brackets.");
  page.figure(index_pairs("Observed and simulated pairs", result, all), "Vertical lines mark the triggers.");
  page.figure(index_ranks(result, all), "Ranks show the copula without the margins.");
  page.heading("Band premiums");
  page.table(index::band_rows(all), 1, index::band_premium_caution);
  page.heading("Copula and margins");
  page.table(index::copula_rows(all));
  page.table(fit::figure_rows(all.group("margins")), 2);
  page.table(index::normality_rows(all), 1, "A small p speaks against a normal distribution.");
  for (const Result& margin : all.group("margins").groups())
    page.table(fit::ranking_rows(margin), 2, "Families for " + margin.text("variable") + ", best first");
  if (result.has("regions")) add_index_regions(result, page);
  page.assumption(
      "Records are taken as independent, though regions share their weather in a year. The fits are taken as known: "
      "simulated errors cover the draws alone.");
}

}  // namespace granary::report

#include "host/report/assess/sensitivity.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "host/base/core/words.hpp"
#include "host/report/arrays.hpp"
#include "host/report/assess/assessed.hpp"

namespace granary::report {
namespace {

// The widest first.
std::vector<Swing> swings_of(const Result& variants, double centre) {
  const Numbers costs = variants.numbers("yearly_cost");
  const std::vector<std::string>& settings = variants.values<std::string>("setting");
  std::vector<Swing> swings;
  for (const std::string& assumption : distinct_labels(variants, "assumption")) {
    const auto [low, high] = std::ranges::minmax(positions_of(variants, "assumption", assumption), {},
                                                 [&](std::size_t i) { return costs[i]; });
    swings.push_back(
        {assumption, std::min(costs[low], centre), std::max(costs[high], centre), settings[low], settings[high]});
  }
  std::ranges::stable_sort(swings, std::greater(), [](const Swing& swing) { return swing.high - swing.low; });
  return swings;
}

}  // namespace

std::string sensitivity_in_words(const Result& result) {
  if (!result.has("sensitivity")) return {};
  const Result& variants = result.group("sensitivity");
  const auto named = [&](std::size_t i) {
    return fmt::format("“{}: {}”", variants.values<std::string>("assumption")[i],
                       variants.values<std::string>("setting")[i]);
  };
  const Numbers capitals = variants.numbers("capital");
  const std::size_t dearest = std::ranges::max_element(capitals) - capitals.begin();
  const std::string text = fmt::format("Of the assumptions tried, the capital is highest, at {}, under {}",
                                       format_money(capitals[dearest]), named(dearest));
  const Numbers survivals = variants.numbers("survival");
  const std::size_t weakest = std::ranges::min_element(survivals) - survivals.begin();
  if (std::isnan(survivals[weakest])) return text + ".";
  return fmt::format("{}; survival on the recommended capital is lowest, at {}, under {}.", text,
                     format_percent(survivals[weakest], 0), weakest == dearest ? "the same" : named(weakest));
}

Rows sensitivity_rows(const Result& result) {
  const Result& variants = result.group("sensitivity");
  Rows rows{{"Assumption", "Set to", "Cheapest design", "Capital", "Yearly cost", "Survival"}};
  for (std::size_t i = 0; i < variants.array("variant").size(); ++i) {
    const std::string& cheapest = variants.values<std::string>("cheapest")[i];
    const std::string rival = fmt::format("{}, by {}", AssessedDesign(result, cheapest).title(),
                                          format_money(variants.numbers("extra_cost")[i]));
    rows.push_back({variants.values<std::string>("assumption")[i], variants.values<std::string>("setting")[i],
                    cheapest == result.text("recommended") ? "the same" : rival,
                    format_money(variants.numbers("capital")[i]), format_money(variants.numbers("yearly_cost")[i]),
                    format_percent(variants.numbers("survival")[i], 0)});
  }
  return rows;
}

void show_sensitivity(const Result& result, Page& page) {
  if (!result.has("sensitivity")) return;
  page.heading("What the assumptions do");
  page.paragraph(
      "One assumption is changed at a time, and the terms of cover stay. Drift is a yearly rise in loss costs, which "
      "premiums follow if it is priced, and never do if not. Persistence is the correlation of a year with the last. "
      "Both are tried over the 90% interval that the history leaves open. The other settings are plausible ones, and "
      "have no probability. A change in the price of cover applies to every design.");
  const double centre = AssessedDesign(result, result.text("recommended"))["yearly_cost"];
  page.figure(tornado("The recommended design's yearly cost under other assumptions",
                      {"Yearly cost of capital and cover", Unit::money}, centre,
                      swings_of(result.group("sensitivity"), centre)),
              "The line is the cost as assessed. A drift costs more than it shows here: only the first year's price of "
              "cover is counted, and a reinsurer would not leave a rise unpriced for long.");
  page.table(
      sensitivity_rows(result), 3,
      "Figures are the recommended design's, from fewer paths. Survival is on the capital that was recommended.");
}

}  // namespace granary::report

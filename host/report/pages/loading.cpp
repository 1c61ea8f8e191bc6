#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "host/base/core/words.hpp"
#include "host/report/fund_tables.hpp"

namespace granary::report {
namespace {

std::string loading_headline(const Result& result) {
  const std::vector<std::string>& names = result.values<std::string>("model");
  const Numbers loadings = result.numbers("loading");
  std::vector<std::string> needs;
  for (std::size_t model = 0; model < names.size(); ++model)
    if (!std::isnan(loadings[model]))
      needs.push_back(fmt::format("{} for “{}”", format_percent(loadings[model], 1), names[model]));
  const double target = 100 * result.number("target_survival");
  if (needs.empty()) return fmt::format("No loading that was tried gives a survival of {:g}%.", target);
  return fmt::format("A survival of {:g}% takes a loading of {}.", target, join(needs, 4));
}

}  // namespace

void page_loading(const Result& result, Page& page) {
  page.title(title_or(result, "The least loading"),
             fmt::format("The least loading, over {} simulated futures", format_count(result.count("paths"))));
  page.lead(loading_headline(result));
  page.table(least_loading_rows(result, Width::page), 1,
             "Each model's figures at its least loading. ± gives one standard error of the simulation.");
  page.figure(bar_chart("The loading that the target takes", {"Loading", Unit::percent}, labels_of(result, "model"),
                        {{"Least", result.numbers("loading"), margins_of(result.numbers("loading_total_se"))},
                         {"Stated", result.numbers("stated_loading")}}));
  show_members_table(result, {"Model"}, model_cells(result), page);
  show_recovery_test(result, {"Model"}, model_cells(result), page);
  page.assumption(
      "Each model keeps its initial surplus, its rules and its treaties. Where the surplus is small, the loading must "
      "pay for a bad first year, and capital may be far cheaper.");
  page.assumption("Standard errors cover the simulation alone, and not the choice or fit of the distributions.");
}

}  // namespace granary::report

#include <fmt/format.h>

#include "host/base/core/words.hpp"
#include "host/report/history_sections.hpp"
#include "host/report/run/sections.hpp"
#include "host/report/svg.hpp"

namespace granary::report {
namespace {

void name_rejected_models(const RankedModels& models, Page& page) {
  std::vector<std::string> names;
  for (const std::size_t model : models.pools)
    if (models.is_rejected(models.case_of(model))) names.push_back("“" + models.names[model] + "”");
  if (!names.empty())
    page.paragraph(fmt::format(
        "The charts and tables below include the models of rejected cases: {}. Do not use their capitals or prices.",
        join(names, 12)));
}

}  // namespace

void page_run(const Result& result, Page& page) {
  const RankedModels models(result);
  page.title(title_or(result, "Survival of the pool"),
             fmt::format("{} simulated futures of {} {}", format_count(models.at(models.pools.at(0))["paths"]),
                         models.years.size(), models.years.size() == 1 ? "year" : "years"));
  page.assumption(
      "A fund is ruined the first time it ends a year with a surplus below zero. Means and percentiles of the "
      "surplus are over all futures, the ruined ones too.");
  page.assumption(
      fmt::format("The surplus earns interest of {} a year. Amounts are in the currency of the liabilities.",
                  format_value(result.number("interest"), Unit::percent)));
  page.assumption(
      "Standard errors and bands cover the simulation alone, and not the choice or fit of the distributions.");
  show_comparison(models, page);
  show_checks(result, page);
  name_rejected_models(models, page);
  show_surplus(models, page);
  show_survival(models, page);
  show_deficits(models, page);
  show_capital(models, page);
  show_funds(models, page);
  show_prices(result, page);
  show_submission(result, page);
  show_regions_in_pool(result, page);
  show_members(result, page);
  show_parameter_uncertainty(models, page);
  show_fits(result, page);
  show_split(result, page);
  show_losses(result, page);
}

}  // namespace granary::report

#include <algorithm>
#include <cmath>

#include "host/report/fund_tables.hpp"
#include "host/report/run/sections.hpp"

namespace granary::report {
namespace {

Chart rate_fan(const RankedModels& models, std::size_t model) {
  Chart chart("Premium rate of “" + models.names[model] + "”", {"Year", Unit::whole},
              {"Premium over liability", Unit::percent});
  add_fan(chart, models.years,
          [&](double level) { return yearly_percentile(models.run, "premium_rate_percentile", model, level); });
  return chart;
}

}  // namespace

void show_funds(const RankedModels& models, Page& page) {
  std::vector<LabelledCell> cells;
  for (const auto* group : {&models.pools, &models.alone})
    for (const std::size_t model : *group) cells.push_back({{models.names[model]}, model});
  show_members_table(models.run, {"Model"}, cells, page);
  for (const std::size_t model : models.charted())
    if (models.run.has("worst_rise_mean") && !std::isnan(models.at(model)["worst_rise_mean"]))
      page.figure(rate_fan(models, model));
  show_recovery_test(models.run, {"Model"}, cells, page);
}

}  // namespace granary::report

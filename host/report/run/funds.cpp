#include <algorithm>
#include <cmath>

#include "host/report/fund_tables.hpp"
#include "host/report/run/sections.hpp"

namespace granary::report {
namespace {

Chart rate_fan(const RankedModels& models, std::size_t model) {
  const Numbers levels = models.run.numbers("percentile");
  const Numbers all = models.run.row("premium_rate_percentile", model);
  const auto percentile = [&](double level) {
    Numbers path;
    for (std::size_t at = std::ranges::find(levels, level) - levels.begin(); at < all.size(); at += levels.size())
      path.push_back(all[at]);
    return path;
  };
  const std::string fan = "Median, 25–75% and 5–95%";
  Chart chart("Premium rate of “" + models.names[model] + "”", {"Year", Unit::whole},
              {"Premium over liability", Unit::percent});
  chart.band(fan, models.years, percentile(5), percentile(95)).band(fan, models.years, percentile(25), percentile(75));
  return chart.line(fan, models.years, percentile(50));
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

#include <cmath>

#include "host/analyses/ruin/algebra.hpp"
#include "host/api/analyses/summaries.hpp"
#include "host/base/results/json.hpp"

namespace granary::api {
namespace {

Json text_or_null(const std::string& text) { return text.empty() ? Json() : Json(text); }

Json matrix_json(const Result& group, const std::string& name) {
  Json rows = Json::array();
  for (std::size_t line = 0; line < group.array("line").size(); ++line) rows.push_back(group.row(name, line));
  return rows;
}

Json ruin_cell_json(const Result& outlook, std::size_t premium, std::size_t capital) {
  const auto by_premium = [&](const char* name) { return outlook.values<double>(name)[premium]; };
  const std::size_t cell = premium * outlook.array("capital").size() + capital;
  Json found{{"net_profit", std::isnan(by_premium("margin")) ? Json() : Json(by_premium("margin") > 0)},
             {"margin", by_premium("margin")},
             {"certain_ruin", by_premium("certain_ruin") != 0},
             {"adjustment_coefficient", by_premium("adjustment_coefficient")},
             {"explanation", text_or_null(outlook.values<std::string>("explanation")[premium])},
             {"bound_explanation", text_or_null(outlook.text("no_bound"))},
             {"shortcut_coefficient", by_premium("shortcut_coefficient")},
             {"method", outlook.values<std::string>("method")[cell]}};
  for (const char* name : {"bound", "shortcut_bound", "probability", "probability_se", "deficit_mean",
                           "deficit_mean_se", "ultimate_probability"})
    found[name] = outlook.values<double>(name)[cell];
  return found;
}

Json ruin_grid_json(const Result& result) {
  const Result& ruin = result.group("ruin");
  const std::vector<double> premiums = ruin.numbers("premium");
  const std::vector<double> capitals = ruin.numbers("capital");
  Json grid = Json::array();
  for (std::size_t i = 0; i < premiums.size(); ++i)
    for (std::size_t j = 0; j < capitals.size(); ++j) {
      Json cell{{"premium", premiums[i]}, {"capital", capitals[j]}};
      cell.update(ruin_cell_json(ruin, i, j));
      cell["independent"] = result.has("independent") ? ruin_cell_json(result.group("independent"), i, j) : Json();
      grid.push_back(cell);
    }
  return grid;
}

void add_autoregression(const Result& model, Json& summary) {
  summary["lines"] = model.values<std::string>("line");
  for (const char* name : {"coefficients", "coefficients_se", "residual_covariance", "copula_correlation"})
    if (model.has(name)) summary[name] = matrix_json(model, name);
  for (const char* name : {"intercept", "intercept_se", "initial", "stationary_mean"})
    if (model.has(name)) summary[name] = model.numbers(name);
  summary["spectral_radius"] = model.number("spectral_radius");
  summary["stationary"] = ruin::is_stationary(model.number("spectral_radius"));
  if (!model.has("loglik")) return;
  summary["loglik"] = model.number("loglik");
  summary["observations"] = model.count("observations");
}

}  // namespace

Json ruin_summary(const Result& result) {
  Json summary{{"model", result.text("model")}, {"coefficients", nullptr}};
  if (result.has("autoregression")) add_autoregression(result.group("autoregression"), summary);
  summary["mean_claims"] = result.group("ruin").number("mean_claims");
  summary["interest"] = result.number("interest");
  summary["horizon"] = result.count("horizon");
  const Json grid = ruin_grid_json(result);
  summary.update(grid[0]);
  summary["grid"] = grid;
  if (result.has("history")) summary["correlation"] = matrix_json(result.group("history"), "correlation");
  for (const char* name : {"margins", "innovations"})
    if (result.has(name)) summary[name] = surveys_json(result.group(name));
  for (const char* name : {"paths", "seed"}) summary[name] = result.count(name);
  for (const char* name : {"digest", "device"}) summary[name] = result.text(name);
  return summary;
}

}  // namespace granary::api

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "host/base/core/words.hpp"
#include "host/report/arrays.hpp"
#include "host/report/fund_tables.hpp"
#include "host/report/measure_tables.hpp"

namespace granary::report {
namespace {

constexpr std::size_t most_scenarios_listed = 60;
constexpr std::size_t most_stressed_models = 12;

// simulation.severity_multiplier as "severity multiplier".
std::string key_in_words(std::string key) {
  for (const std::string_view table : {"simulation.", "dependence."})
    if (key.starts_with(table)) key.erase(0, table.size());
  std::ranges::replace(key, '_', ' ');
  return key;
}

// A cell is a scenario at one point of the grid. Arrays run over cells, and then models.
class StressCells {
 public:
  explicit StressCells(const Result& result) : models(labels_of(result, "model")), result_(result) {
    const std::vector<std::string>& dimensions = result.array("survival").dimensions;
    for (std::size_t i = 0; i + 1 < dimensions.size(); ++i) {
      const std::vector<std::string> labels = labels_of(result, dimensions[i]);
      if (labels.size() > 1) axes.push_back(dimensions[i]);
      if (i == 0 && labels.size() == 1 && dimensions.size() > 2) continue;
      std::vector<std::string> longer;
      for (const std::string& name : names)
        for (const std::string& label : labels)
          longer.push_back((name.empty() ? "" : name + ", ") +
                           (i == 0 ? label : key_in_words(dimensions[i]) + " = " + label));
      names = std::move(longer);
    }
  }

  [[nodiscard]] Numbers of_model(const std::string& array, std::size_t model) const {
    const Numbers all = result_.numbers(array);
    Numbers values;
    for (std::size_t at = model; at < all.size(); at += models.size()) values.push_back(all[at]);
    return values;
  }

  std::vector<std::string> models;
  std::vector<std::string> names{""};
  std::vector<std::string> axes;  // The dimensions that have several values.

 private:
  const Result& result_;
};

void summarise_stress(const Result& result, const StressCells& cells, Page& page) {
  const Numbers base = result.group("base").numbers("survival");
  const double target = result.number("target_survival");
  Rows rows{{"Model", "Its worst scenario", "Base survival", "Worst survival", "Capital needed there",
             "Scenarios that meet the target"}};
  std::size_t sturdiest = 0;
  Numbers worst;
  for (std::size_t model = 0; model < cells.models.size(); ++model) {
    const Numbers survival = cells.of_model("survival", model);
    const std::size_t cell = std::ranges::min_element(survival) - survival.begin();
    worst.push_back(survival.at(cell));
    if (worst[model] > worst[sturdiest]) sturdiest = model;
    rows.push_back({cells.models[model], cells.names.at(cell), format_percent(base.at(model)),
                    format_percent(worst[model]), format_money(cells.of_model("capital", model).at(cell)),
                    fmt::format("{} of {}", std::ranges::count_if(survival, [&](double s) { return s >= target; }),
                                survival.size())});
  }
  const std::string& name = cells.models.at(sturdiest);
  const std::string opening = worst.size() > 1 ? fmt::format("Model “{}” is the safest at its worst.", name)
                                               : fmt::format("The model is “{}”.", name);
  page.lead(fmt::format("{} Its survival goes from {} in the base case to {} in its worst scenario ({}).", opening,
                        format_percent(base.at(sturdiest), 1), format_percent(worst[sturdiest], 1),
                        rows[sturdiest + 1][1]));
  if (std::ranges::count(result.numbers("premiums_held"), 0.0) > 0)
    page.paragraph(
        "A scenario with its own prices charges premiums that allow for its losses from the first year. It does not "
        "show what a surprise would do; --hold-premiums does.");
  page.table(rows, 2, fmt::format("The target is {:g}% survival. The count includes the base scenario.", 100 * target));
}

void chart_stress(const Result& result, const StressCells& cells, Page& page) {
  page.heading("The grid");
  const Numbers survival = result.numbers("survival");
  const Axis scale{"Survival", Unit::percent, false, std::ranges::min(survival), std::ranges::max(survival)};
  if (cells.axes.size() < 2) {
    const std::vector<std::string> rows = cells.axes.empty() ? cells.names : labels_of(result, cells.axes[0]);
    const std::string title = cells.axes.empty() ? "" : key_in_words(cells.axes[0]);
    page.figure(heat_map({"Survival", rows, cells.models, survival, scale, title, "Model"}));
    return page.figure(heat_map({"Capital for the target survival",
                                 rows,
                                 cells.models,
                                 result.numbers("capital"),
                                 {"Initial surplus", Unit::money},
                                 title,
                                 "Model"}));
  }
  std::vector<std::string> rows = labels_of(result, cells.axes[0]);
  for (std::size_t axis = 1; axis + 1 < cells.axes.size(); ++axis) {
    std::vector<std::string> longer;
    for (const std::string& row : rows)
      for (const std::string& label : labels_of(result, cells.axes[axis]))
        longer.push_back(fmt::format("{}, {}", row, label));
    rows = std::move(longer);
  }
  const std::string row_title = key_in_words(join({cells.axes.begin(), cells.axes.end() - 1}));
  if (cells.models.size() > most_stressed_models)
    page.paragraph(fmt::format("The charts show the first {} models.", most_stressed_models));
  for (std::size_t model = 0; model < std::min(cells.models.size(), most_stressed_models); ++model)
    page.figure(heat_map({"Survival of model “" + cells.models[model] + "”", rows, labels_of(result, cells.axes.back()),
                          cells.of_model("survival", model), scale, row_title, key_in_words(cells.axes.back())}));
}

void list_scenarios(const Result& result, const StressCells& cells, std::size_t model, Page& page) {
  Rows rows{{"Scenario", "Prices"}};
  const Numbers held = result.numbers("premiums_held");
  for (std::size_t cell = 0; cell < std::min(cells.names.size(), most_scenarios_listed); ++cell)
    rows.push_back({cells.names[cell], held.at(cell) > 0 ? "the base case's" : "its own"});
  std::vector<ShownArray> columns{{"Change in survival", "survival_change", true}};
  for (const ShownArray& column : side_by_side_columns(result)) columns.push_back(column);
  for (const ShownArray& column : columns) {
    rows[0].push_back(column.heading);
    const Numbers values = cells.of_model(column.array, model);
    const Numbers errors =
        column.error ? cells.of_model(pool::error_name(result, column.array), model) : Numbers(values.size(), absent);
    for (std::size_t cell = 0; cell + 1 < rows.size(); ++cell)
      rows[cell + 1].push_back(with_error({values.at(cell), errors.at(cell)}, result.array(column.array).units));
  }
  page.subheading("Model “" + cells.models[model] + "”");
  std::string caption = "Changes in survival are in percentage points.";
  if (cells.names.size() > most_scenarios_listed)
    caption += fmt::format(" The first {} scenarios; granary export has them all.", most_scenarios_listed);
  page.table(rows, 2, caption);
}

void show_stressed_funds(const Result& result, const StressCells& cells, Page& page) {
  std::vector<LabelledCell> listed;
  for (std::size_t model = 0; model < std::min(cells.models.size(), most_stressed_models); ++model)
    for (std::size_t cell = 0; cell < std::min(cells.names.size(), most_scenarios_listed); ++cell)
      listed.push_back({{cells.models[model], cells.names[cell]}, cell * cells.models.size() + model});
  show_recovery_test(result, {"Model", "Scenario"}, listed, page);
  show_members_table(result, {"Model", "Scenario"}, listed, page);
}

}  // namespace

void page_stress(const Result& result, Page& page) {
  const StressCells cells(result);
  page.title(title_or(result, "Stress test"),
             fmt::format("A stress test of {} scenarios", format_count(cells.names.size())));
  summarise_stress(result, cells, page);
  chart_stress(result, cells, page);
  page.heading("Each scenario");
  if (cells.models.size() > most_stressed_models)
    page.paragraph(fmt::format("The tables show the first {} of the {} models; granary export has them all.",
                               most_stressed_models, cells.models.size()));
  for (std::size_t model = 0; model < std::min(cells.models.size(), most_stressed_models); ++model)
    list_scenarios(result, cells, model, page);
  show_stressed_funds(result, cells, page);
  page.assumption(
      "Every scenario uses the same random numbers. ± gives one standard error of the simulation, which leaves out "
      "the choice and fit of the distributions.");
  page.assumption("Means and percentiles of the surplus are over all futures, the ruined ones too.");
  if (std::ranges::count(result.numbers("premiums_held"), 1.0) > 0)
    page.assumption(
        "A scenario with the base case's prices is a surprise: its losses are never priced in. Reinsurers too keep "
        "their prices to the last year, which flatters any model that buys cover.");
}

}  // namespace granary::report

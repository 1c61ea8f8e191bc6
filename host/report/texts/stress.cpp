#include <fmt/format.h>

#include "host/base/core/words.hpp"
#include "host/report/arrays.hpp"
#include "host/report/fund_tables.hpp"
#include "host/report/measure_tables.hpp"

namespace granary::report {
namespace {

// The scenario, if there are several, and the place on each axis of the grid.
std::string cell_label(const Result& result, std::size_t cell) {
  const std::vector<std::string>& dimensions = result.array("cell_digest").dimensions;
  std::vector<std::string> parts;
  for (std::size_t d = dimensions.size(); d-- > 0;) {
    const std::vector<std::string> labels = labels_of(result, dimensions[d]);
    const std::string& label = labels[cell % labels.size()];
    if (d > 0 || labels.size() > 1) parts.insert(parts.begin(), d > 0 ? dimensions[d] + "=" + label : label);
    cell /= labels.size();
  }
  return join(parts);
}

}  // namespace

std::string text_stress(const Result& result) {
  const auto& models = result.values<std::string>("model");
  const auto& held = result.values<std::int64_t>("premiums_held");
  const std::vector<pool::Measure> shown = stored_measures(result, pool::Shown::side_by_side);
  Rows rows{{"Model", "Scenario", "Prices", "Change in survival"}};
  for (const pool::Measure& measure : shown) rows[0].push_back(short_heading(measure, result));
  std::vector<LabelledCell> cells;
  for (std::size_t m = 0; m < models.size(); ++m)
    for (std::size_t cell = 0; cell < held.size(); ++cell) {
      const auto at = [&](const std::string& name) { return estimate_at(result, name, cell * models.size() + m); };
      cells.push_back({{models[m], cell_label(result, cell)}, cell * models.size() + m});
      rows.push_back({models[m], cell_label(result, cell), held[cell] != 0 ? "held" : "own",
                      with_error(at("survival_change"), "fraction")});
      for (const pool::Measure& measure : shown) rows.back().push_back(measure_cell(measure, at(measure.name)));
    }
  return format_table(rows, 3) + fund_tables_text(result, {"Model", "Scenario"}, cells) +
         fmt::format(
             "\nChanges are in percentage points, from the study as it stands, on the same draws.\n{} loss draws on "
             "{}\n",
             format_count(result.count("draws")), device_time_and_digest(result));
}

}  // namespace granary::report

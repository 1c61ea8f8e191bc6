#include <fmt/format.h>

#include "host/base/core/words.hpp"
#include "host/report/arrays.hpp"
#include "host/report/measure_tables.hpp"

namespace granary::report {
namespace {

// `group` has an array over designs for each measure.
std::vector<std::string> design_row(const std::string& label, const Result& group, std::size_t design) {
  const auto at = [&](const char* name) { return group.row(name, design).front(); };
  std::vector<std::string> row{label,
                               format_percent(at("retained_share"), 0),
                               format_percent(at("attachment")),
                               format_percent(at("width")),
                               format_percent(at("placed_share"), 1),
                               format_money(at("cost"))};
  for (const pool::Measure& measure : stored_measures(group, pool::Shown::side_by_side))
    row.push_back(measure_cell(measure, estimate_at(group, measure.name, design)));
  return row;
}

}  // namespace

std::string text_optimize(const Result& result) {
  Rows rows{{"", "Retained", "Attachment", "Width", "Placed", "Net cost"}};
  for (const pool::Measure& measure : stored_measures(result, pool::Shown::side_by_side))
    rows[0].push_back(short_heading(measure, result));
  const bool whole_frontier =
      !result.has("chosen") || (result.has("whole_frontier") && result.count("whole_frontier") > 0);
  const Numbers on_frontier = result.numbers("on_frontier");
  const Numbers feasible = result.numbers("feasible");
  for (std::size_t design = 0; design < on_frontier.size(); ++design)
    if (on_frontier[design] != 0 && (whole_frontier || rows.size() == 1)) {
      const std::string label = rows.size() == 1 ? "Cheapest" : "Frontier";
      rows.push_back(design_row(feasible[design] != 0 ? label : label + ", falls short", result, design));
    }
  if (result.has("chosen")) {
    rows.push_back(design_row("Chosen, in the search", result.group("chosen"), 0));
    rows.push_back(design_row("Chosen, on fresh draws", result.group("chosen"), 1));
  }
  return fmt::format("Covers on {} for model {}, for a survival of {}:\n\n{}\n{} designs on {}\n",
                     result.text("subject"), result.text("model"), format_percent(result.number("target_survival"), 1),
                     format_table(rows), format_count(on_frontier.size()), device_time_and_digest(result));
}

}  // namespace granary::report

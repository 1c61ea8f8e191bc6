#include "host/report/fund_tables.hpp"

#include <fmt/format.h>

#include <cmath>

#include "host/base/core/words.hpp"

namespace granary::report {
namespace {

// A run has its terms for every year, and shows the first.
Estimate optional_figure(const Result& result, const pool::Measure& measure, std::size_t cell) {
  const bool yearly = result.array(measure.name).dimensions.back() == "year";
  return estimate_at(result, measure.name, yearly ? cell * result.array("year").size() : cell);
}

std::string optional_cell(const pool::Measure& measure, Estimate figure, pool::Shown which) {
  const std::string units = measure.units;
  if (std::isnan(figure.value)) return in_units(figure.value, units);
  if (units == "verdict") return figure.value != 0 ? "passes" : "fails";
  if (units == "years" && figure.se > 0) return fmt::format("{:.2f} ± {:.2f}", figure.value, figure.se);
  return which == pool::for_recovery ? measure_cell(measure, figure) : in_units(figure.value, units);
}

}  // namespace

std::vector<LabelledCell> model_cells(const Result& result) {
  std::vector<LabelledCell> cells;
  for (const std::string& name : result.values<std::string>("model")) cells.push_back({{name}, cells.size()});
  return cells;
}

void append_side_by_side(const Result& result, Width width, Rows& rows) {
  for (const pool::Measure& measure : stored_measures(result, pool::side_by_side, width)) {
    rows[0].push_back(width == Width::page ? long_heading(measure, result) : short_heading(measure, result));
    for (std::size_t model = 0; model + 1 < rows.size(); ++model)
      rows[model + 1].push_back(measure_cell(measure, estimate_at(result, measure.name, model)));
  }
}

Rows least_loading_rows(const Result& result, Width width) {
  Rows rows = array_table(
      result, {{"Model", "model"}, {"Stated loading", "stated_loading"}, {"Least loading", "loading", true}},
      positions_of(result, "model"));
  append_side_by_side(result, width, rows);
  return rows;
}

Rows optional_measure_rows(const Result& result, pool::Shown which, const std::vector<std::string>& headings,
                           const std::vector<LabelledCell>& cells, Width width) {
  const std::vector<pool::Measure> shown = stored_measures(result, which, width);
  Rows rows{headings};
  for (const pool::Measure& measure : shown)
    rows[0].emplace_back(width == Width::page ? measure.heading : measure.short_heading);
  for (const LabelledCell& entry : cells) {
    std::vector<std::string> row = entry.labels;
    bool has_any = false;
    for (const pool::Measure& measure : shown) {
      const Estimate figure = optional_figure(result, measure, entry.cell);
      has_any = has_any || !std::isnan(figure.value);
      row.push_back(optional_cell(measure, figure, which));
    }
    if (has_any) rows.push_back(row);
  }
  return rows.size() > 1 ? rows : Rows{};
}

std::string recovery_test_in_words(const Result& result) {
  if (!result.has("recovery_test")) return "Each scenario that takes the test sets its terms.";
  const Result& test = result.group("recovery_test");
  return fmt::format(
      "From the surplus that {:g}% of futures fall below after {:g} years, a fund must be solvent again in {:g} years "
      "on average, and within {:g} years in {:g}% of futures. Never means not within {:g} years.",
      100 * test.number("quantile"), test.number("after_years"), test.number("mean_years"), test.number("within_years"),
      100 * test.number("within_share"), test.number("horizon"));
}

std::string fund_tables_text(const Result& result, const std::vector<std::string>& headings,
                             const std::vector<LabelledCell>& cells) {
  std::string text;
  if (const Rows rows = optional_measure_rows(result, pool::for_members, headings, cells, Width::terminal);
      !rows.empty())
    text += "\nWhat members live with (rates and rises are parts of liability; amounts are mean present values):\n" +
            format_table(rows, headings.size());
  if (const Rows rows = optional_measure_rows(result, pool::for_recovery, headings, cells, Width::terminal);
      !rows.empty())
    text += "\nRecovery test:\n" + format_table(rows, headings.size()) + recovery_test_in_words(result) + "\n";
  return text;
}

void show_members_table(const Result& result, const std::vector<std::string>& headings,
                        const std::vector<LabelledCell>& cells, Page& page) {
  const Rows rows = optional_measure_rows(result, pool::for_members, headings, cells, Width::page);
  if (rows.empty()) return;
  page.heading("What members live with");
  page.paragraph(
      "A managed fund buys its safety from its members, by higher premiums or calls after bad years. Set each one's "
      "survival beside what it asks of them.");
  page.table(rows, headings.size(),
             "Rates and their rises are parts of the liability. Values are means over all futures, discounted to the "
             "start at the fund's interest. A dash marks a rule that the model does not have.");
  page.assumption("Members pay every premium and every call, and none leaves, however high these go.");
}

void show_recovery_test(const Result& result, const std::vector<std::string>& headings,
                        const std::vector<LabelledCell>& cells, Page& page) {
  const Rows rows = optional_measure_rows(result, pool::for_recovery, headings, cells, Width::page);
  if (rows.empty()) return;
  page.heading("Recovery test");
  page.paragraph(recovery_test_in_words(result) +
                 " A fund that is solvent at that start passes at once. A pass says that a deficit is repaid, and not "
                 "that ruin is rare.");
  page.table(rows, headings.size() + 1, "± gives one standard error of the simulation, with that of the start.");
  page.assumption(
      "The recovery test follows a secondary account of the self-sustainability test of Canada's AgriInsurance. It "
      "has not been verified against the official guidelines.");
}

}  // namespace granary::report

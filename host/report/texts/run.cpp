#include <fmt/format.h>
#include <algorithm>

#include "host/base/core/words.hpp"
#include "host/pool/simulation/last_year.hpp"
#include "host/report/arrays.hpp"
#include "host/report/fund_tables.hpp"
#include "host/report/measure_tables.hpp"
#include "host/report/run/sections.hpp"

namespace granary::report {
namespace {

std::string ranking(const Result& run, const std::vector<std::size_t>& models, const std::string& heading,
                    bool ranked = true) {
  if (models.empty()) return {};
  Rows rows = measure_rows(run, models, Width::terminal);
  rows[0][0] = heading;
  for (std::size_t row = 0; row < rows.size(); ++row)
    rows[row].insert(rows[row].begin(), row == 0 ? "Rank" : ranked ? std::to_string(row) : "-");
  return "\n" + format_table(rows, 2);
}

std::string rankings(const Result& run) {
  const RankedModels models(run);
  const std::vector<std::string> cases = models.cases();
  std::string text =
      run.has("checks") ? "\nThe cases against the history:\n" + format_table(check_rows(run.group("checks")), 2) : "";
  for (const std::string& owner : cases) {
    const bool rejected = models.is_rejected(owner);
    if (cases.size() > 1 || rejected)
      text += fmt::format("\nCase '{}'{}:", owner, rejected ? ", which the history rejects" : "");
    text += ranking(run, models.pools_of(owner), "Model", !rejected);
  }
  text += ranking(run, models.alone, "Region alone");
  return run.has("checks") ? text + "\nFor a recommendation on this history, use granary assess.\n" : text;
}

struct ShownColumn {
  const char* heading;
  const char* array;
};

// Text as it is, and numbers by their units.
std::string group_table(const Result& run, const std::string& name, const std::string& title,
                        const std::vector<ShownColumn>& columns) {
  if (!run.has(name)) return {};
  const Result& group = run.group(name);
  Rows rows(group.array(columns[0].array).size() + 1);
  std::size_t text_columns = 0;
  for (const auto& [heading, array] : columns) {
    rows[0].emplace_back(heading);
    const auto* texts = std::get_if<std::vector<std::string>>(&group.array(array).values);
    text_columns += texts != nullptr;
    for (std::size_t i = 1; i < rows.size(); ++i) {
      const double value = texts != nullptr ? absent : group.row(array, i - 1).front();
      const std::string number = group.array(array).units == "money" ? format_money(value) : format_percent(value);
      rows[i].push_back(texts != nullptr ? (*texts)[i - 1] : number);
    }
  }
  return "\n" + title + "\n" + format_table(rows, text_columns);
}

}  // namespace

std::string text_run(const Result& run) {
  return (run.text("title").empty() ? "" : run.text("title") + "\n") +
         fmt::format("After {} years, over {} paths:\n", run.array("year").size(),
                     format_count(std::ranges::max(run.numbers("paths")))) +
         rankings(run) + fund_tables_text(run, {"Model"}, model_cells(run)) +
         group_table(run, "treaties", "Treaties in the first year:",
                     {{"Model", "model"},
                      {"Treaty", "name"},
                      {"Attachment", "attachment"},
                      {"Width", "width"},
                      {"Cost", "cost"},
                      {"Expected recovery", "expected_recovery"},
                      {"Price error", "expected_recovery_se"},
                      {"Exhausted", "exhaustion_probability"}}) +
         group_table(run, "members", "Who pays what:",
                     {{"Model", "model"},
                      {"Region", "region"},
                      {"Survival alone", "survival_alone"},
                      {"pooled", "survival_pooled"},
                      {"Capital alone", "capital_alone"},
                      {"pooled", "capital_pooled"},
                      {"TVaR part", "tvar_contribution"},
                      {"Load", "load"}}) +
         group_table(run, "doubt", "Survival if the history had fallen otherwise:",
                     {{"Model", "model"},
                      {"As fitted", "survival"},
                      {"Simulation's error", run.has("survival_total_se") ? "survival_total_se" : "survival_se"},
                      {"5%", "survival_low"},
                      {"Median", "survival_median"},
                      {"95%", "survival_high"}}) +
         fmt::format("\n{} loss draws on {}\n", format_count(run.count("draws")), device_time_and_digest(run));
}

}  // namespace granary::report

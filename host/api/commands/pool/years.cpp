#include <algorithm>

#include "granary/pool.hpp"
#include "host/api/command.hpp"
#include "host/api/pool/source.hpp"
#include "host/base/core/fail.hpp"
#include "host/base/core/files.hpp"
#include "host/base/core/words.hpp"
#include "host/pool/simulation/simulated_years.hpp"
#include "host/pool/study/year_losses.hpp"

namespace granary::api {
namespace {

void declare_years(OptionList& list, YearsOptions& options) {
  declare_source(list, options, "The study whose losses to draw");
  list.add("-o,--output", "FILE.csv", options.output, "Write here, in place of standard output");
  list.add("--years", "N", options.years, "The number of years (default 10,000)").within({2, 1e8, false, false});
  list.add("--case", "NAME", options.case_name, "Which of several cases, by name or by position from 1")
      .member("case_name");
  list.add("--layout", "plain|splt|ept", options.layout,
           "Loss costs by series (default); or Oasis's sample period loss table, or its exceedance table")
      .one_of({"plain", "splt", "ept"});
  declare_compute(list, options);
}

const Case& case_to_draw(const Study& study, const std::string& name) {
  if (name.empty() && study.cases.size() == 1) return study.cases.front();
  std::vector<std::string> names;
  names.reserve(study.cases.size());
  for (const Case& each : study.cases)
    names.push_back(each.name.empty() ? std::to_string(names.size() + 1) : each.name);
  if (const auto found = std::ranges::find(names, name); found != names.end())
    return study.cases[found - names.begin()];
  for (std::size_t i = 0; i < names.size(); ++i)
    if (name == std::to_string(i + 1)) return study.cases[i];
  reject("--case: choose one of the study's cases: {}", join(names, 20));
}

void note_what_years_lack(const Case& owner, Notes& notes) {
  if (owner.drift.rate != 0)
    notes.warn("each year is drawn as year 1, without the drift; a study that reads the table needs the [drift] again");
  if (owner.dependence.persistence != 0)
    notes.warn("the years are independent: a year-loss table holds no persistence");
  if (owner.shock.probability > 0)
    notes.warn("the years include the shock, so a study that reads the table needs no [shock], and prices all of it");
}

std::string laid_out(const YearLosses& years, const std::vector<Series>& series, const std::string& layout,
                     Notes& notes) {
  if (layout == "plain") return pool::plain_year_table(years, series);
  std::vector<std::string> ids;
  ids.reserve(series.size());
  for (const Series& each : series) ids.push_back(fmt::format("{} is {}", ids.size() + 1, each.label()));
  notes.inform("losses are amounts on year 1's liabilities, before any treaty. SummaryId follows the series: {}",
               join(ids, 6));
  if (layout == "splt") return pool::oasis_period_table(years, series);
  notes.inform("SummaryId {} is all the series together", series.size() + 1);
  return pool::oasis_exceedance_table(years, series);
}

std::string perform_years(const YearsOptions& options, Call& call) {
  check_source(options);
  if (options.paths) reject("--paths does not apply here; give the number of years with --years");
  if (!options.output.empty()) check_writable(options.output);
  Notes& notes = call.notes();
  Machine machine(options, notes);
  const Study study = read_source(options, machine, call).study;
  const Case& owner = case_to_draw(study, options.case_name);
  if (const std::uint64_t most = most_year_losses / owner.series.size(); options.years > most)
    reject("--years: with {} series, the most is {}", owner.series.size(), format_count(most));
  note_what_years_lack(owner, notes);
  const std::vector<pool::LossCost> laws = pool::loss_costs_of(owner, study.simulation);
  const pool::LossTables tables = pool::tabulate_losses(owner, study.simulation, laws, machine.pool(), notes);
  const YearLosses years =
      pool::simulate_years(tables, study.simulation.seed, options.years, machine.device(), call.progress());
  std::string csv = laid_out(years, owner.series, options.layout.value_or("plain"), notes);
  if (options.output.empty()) return csv;
  write_atomically(options.output, csv);
  notes.inform("wrote {}, from {} simulated years", options.output.string(), format_count(options.years));
  return {};
}

}  // namespace

void add_years(Commands& commands) {
  commands.add({"years", "Write a study's simulated years as a year-loss table, or in Oasis's layouts",
                "granary years study.toml --years 100000 -o years.csv"},
               declare_years, perform_years);
}

}  // namespace granary::api

std::string granary::year_loss_table(const YearsOptions& options, const Caller& caller) {
  return api::perform(options, caller, api::declare_years, api::perform_years);
}

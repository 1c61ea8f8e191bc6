#include "granary/fit.hpp"

#include "host/api/analyses/summaries.hpp"
#include "host/api/command.hpp"
#include "host/base/core/fail.hpp"
#include "host/base/core/words.hpp"
#include "host/base/tables/tidy.hpp"
#include "host/engine/device/machine.hpp"
#include "host/models/fit/family.hpp"
#include "host/models/fit/ranking.hpp"

namespace granary::api {
namespace {

void declare_fit(OptionList& list, FitOptions& options) {
  list.add("file", "FILE", options.file, "A table").required();
  list.add("--column", "NAME", options.column,
           "The column to fit, by name or position; needless if only one holds numbers");
  list.add("--families", "NAME[,NAME]", options.families, "The families to fit (default all): " + join(family_names()))
      .with_commas();
  list.add("--criterion", "ks|ad|aic|bic", options.criterion, "What ranks the families (default ad)")
      .one_of(fit::criterion_names());
  list.flag("--zero-mass", options.zero_mass, "Take zeros as a mass of their own, and fit the other values");
  list.add("--bootstrap", "N", options.bootstrap, "Samples for the p-values; 0 for none (default up to 499)")
      .within({0, 1e6, false, false});
  list.add("--seed", "N", options.seed, "The bootstrap's seed (default 1)");
  declare_reading(list, options);
  declare_threads(list, options.threads);
  declare_output(list, options);
}

std::size_t column_to_fit(const Table& table, const std::optional<std::string>& name) {
  if (name) return table.column(*name);
  const std::vector<std::size_t> numeric = table.free_columns().numeric;
  if (numeric.empty()) reject("{}: no column holds numbers", table.source());
  if (numeric.size() > 1)
    reject("{}: choose a column with --column: {}", table.source(), join(table.names(numeric), 20));
  return numeric[0];
}

Result perform_fit(const FitOptions& options, Call& call) {
  fit::RankingOptions wanted{.zero_mass = options.zero_mass, .bootstrap = options.bootstrap};
  if (!options.families.empty()) wanted.families = fit::chosen_families(options.families);
  if (options.criterion) wanted.criterion = fit::find_criterion(*options.criterion);
  wanted.seed = options.seed.value_or(wanted.seed);
  call.expect_output(options);
  const Table table =
      read_tidy_table(options.file, TableNeeds::named({options.column.value_or("")}), options, call.notes());
  const std::size_t column = column_to_fit(table, options.column);
  ThreadPool pool(thread_count(options.threads));
  const fit::Ranking ranking =
      fit::rank_column(table.names()[column], table.measurements(column), wanted, pool, call.notes(), call.progress());
  Result result = fit::to_result(ranking);
  result.set("seed", wanted.seed);
  return deliver_with(std::move(result), fit_summary, call);
}

}  // namespace

void add_fit(Commands& commands) {
  commands.add(
      {"fit", "Fit distributions to a column, and rank them", "granary fit claims.csv --column building -o fit.h5"},
      declare_fit, perform_fit);
}

}  // namespace granary::api

granary::Result granary::fit_distributions(const FitOptions& options, const Caller& caller) {
  return api::perform(options, caller, api::declare_fit, api::perform_fit);
}

#include "granary/index.hpp"

#include "host/analyses/index/run.hpp"
#include "host/api/analyses/settings_input.hpp"
#include "host/api/analyses/summaries.hpp"
#include "host/api/command.hpp"

namespace granary::api {
namespace {

void declare_index(OptionList& list, IndexOptions& options) {
  list.add("file", "FILE", options.file, "A table of paired records, or a TOML file").required();
  list.add("--index", "COLUMN", options.index, "The index, such as rainfall").sets("data.index");
  list.add("--yield", "COLUMN", options.yield, "The yield").sets("data.yield");
  list.add("--region", "COLUMN[,COLUMN]", options.region, "Analyse each region too, and detrend it alone")
      .sets("data.region");
  list.add("--detrend", "WHAT", options.detrend, "none (default), yield or both").sets("data.detrend");
  list.add("--year", "COLUMN", options.year, "The year, if its header does not say so").sets("data.year");
  list.add("--first-year", "Y", options.first_year, "Leave out earlier records").sets("data.first_year");
  list.add("--last-year", "Y", options.last_year, "Leave out later records").sets("data.last_year");
  list.add("--index-families", "A,B", options.index_families, "The families to try for the index")
      .with_commas()
      .sets("fit.index_families");
  list.add("--yield-families", "A,B", options.yield_families, "The families to try for the yield")
      .with_commas()
      .sets("fit.yield_families");
  list.add("--copula", "CHOICE", options.copula,
           "The better by rmse (default) or aic; or gaussian, t, gumbel or clayton")
      .sets("fit.copula");
  list.add("--peril", "KIND", options.peril, "drought (default): a low index pays; or excess").sets("contract.peril");
  list.add("--triggers", "X[,X]", options.triggers, "Values of the index, the most extreme first")
      .sets("contract.triggers");
  list.add("--trigger-quantiles", "P[,P]", options.trigger_quantiles, "Triggers as quantiles (default: the quartiles)")
      .sets("contract.trigger_quantiles");
  list.add("--payouts", "S[,S]", options.payouts, "Each band's share of the sum insured (default 1, 1/2, 1/3, ...)")
      .sets("contract.payouts");
  list.add("--poor-yield", "Y", options.poor_yield, "A yield below this is poor (default: the lowest quartile)")
      .sets("contract.poor_yield");
  list.add("--sum-insured", "M", options.sum_insured, "The largest payout (default 1)").sets("contract.sum_insured");
  list.add("--rate", "R", options.rate, "The yearly rate of discount (default 0)").sets("contract.rate");
  list.add("--term", "YEARS", options.term, "The time until the payout (default 1)").sets("contract.term");
  list.add("--paths", "N", options.paths, "Pairs to draw (default 1,000,000)").sets("simulation.paths");
  list.add("--seed", "N", options.seed, "The seed (default 1)").sets("simulation.seed");
  declare_reading_keys(list, options);
  declare_set(list, options.set);
  declare_compute(list, options);
  declare_output(list, options);
}

Result perform_index(const IndexOptions& options, Call& call) {
  call.expect_output(options);
  const index::Request request = index::read_request(settings_or_table(options.file, call));
  Machine machine(options, call.notes());
  Result result = index::run_request(request, machine, call.notes(), call.progress());
  describe_machine(machine, result);
  return deliver_with(std::move(result), index_summary, call);
}

}  // namespace

void add_index(Commands& commands) {
  commands.add({"index", "Fit a copula to an index and a yield, and price cover on the index",
                "granary index yields.csv --index rain --yield corn --region state --detrend yield"},
               declare_index, perform_index);
}

}  // namespace granary::api

granary::Result granary::price_index(const IndexOptions& options, const Caller& caller) {
  return api::perform(options, caller, api::declare_index, api::perform_index);
}

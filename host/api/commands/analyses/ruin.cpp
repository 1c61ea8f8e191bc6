#include "granary/ruin.hpp"

#include "host/analyses/ruin/run.hpp"
#include "host/api/analyses/settings_input.hpp"
#include "host/api/analyses/summaries.hpp"
#include "host/api/command.hpp"

namespace granary::api {
namespace {

void declare_ruin(OptionList& list, RuinOptions& options) {
  list.add("file", "FILE", options.file,
           "A table with a row for each period and a column for each line, or a TOML file")
      .required();
  list.add("--lines", "A,B", options.lines, "The columns of claims (default: all that hold numbers)")
      .with_commas()
      .sets("data.lines");
  list.add("--premium", "C[,C]", options.premium, "The premium of a period, for all lines together")
      .sets("surplus.premium");
  list.add("--capital", "U[,U]", options.capital, "The initial surplus").sets("surplus.capital");
  list.add("--interest", "R", options.interest, "The rate for one period, such as 0.003 (default 0)")
      .sets("surplus.interest");
  list.add("--horizon", "N", options.horizon, "Periods to simulate (default 100)").sets("surplus.horizon");
  list.add("--premium-lines", "A,B", options.premium_lines, "Columns of premiums, which join the autoregression")
      .with_commas()
      .sets("data.premium_lines");
  list.add("--period", "COLUMN[,COLUMN]", options.period, "The column of dates, or a year and its month or quarter")
      .sets("data.period");
  list.add("--first-year", "Y", options.first_year, "Leave out earlier periods").sets("data.first_year");
  list.add("--last-year", "Y", options.last_year, "Leave out later periods").sets("data.last_year");
  list.flag("--no-intercept", options.no_intercept, "Fit the autoregression through the origin")
      .assigns("data.intercept=false");
  list.add("--innovations", "KIND", options.innovations, "residuals (default), resampled; or families, fitted")
      .sets("data.innovations");
  list.add("--families", "A,B", options.families, "The families to rank").with_commas().sets("data.families");
  list.add("--bootstrap", "N", options.bootstrap, "Samples for the p-values of the ranked margins (default 0)")
      .sets("data.bootstrap");
  list.add("--copula", "KIND", options.copula, "For families: gaussian (default), t, gumbel, clayton or independent")
      .sets("dependence.copula");
  list.add("--df", "N", options.df, "The degrees of freedom of a t copula").sets("dependence.df");
  list.add("--kendall", "TAU", options.kendall, "Kendall's tau of a Gumbel or Clayton copula (default: the residuals')")
      .sets("dependence.kendall");
  list.add("--independent", "HOW", options.independent,
           "The lines taken as independent: refit (default), each by itself; or same-fit, with only their links cut")
      .sets("data.independent");
  list.add("--sampling", "KIND", options.sampling, "auto (default: tilted where ruin is rare), plain or tilted")
      .sets("simulation.sampling");
  list.add("--paths", "N", options.paths, "Paths for each estimate (default 200,000)").sets("simulation.paths");
  list.add("--seed", "N", options.seed, "The seed (default 1)").sets("simulation.seed");
  declare_reading_keys(list, options);
  declare_set(list, options.set);
  declare_compute(list, options);
  declare_output(list, options);
}

Result perform_ruin(const RuinOptions& options, Call& call) {
  call.expect_output(options);
  const ruin::Request request = ruin::read_request(settings_or_table(options.file, call), call.notes());
  Machine machine(options, call.notes());
  Result result = ruin::run_request(request, machine, call.notes(), call.progress());
  describe_machine(machine, result);
  return deliver_with(std::move(result), ruin_summary, call);
}

}  // namespace

void add_ruin(Commands& commands) {
  commands.add({"ruin", "Find the probability of ruin for lines whose claims depend on each other",
                "granary ruin claims.csv --lines motor,health --premium 7,8 --capital 10,20,40"},
               declare_ruin, perform_ruin);
}

}  // namespace granary::api

granary::Result granary::assess_ruin(const RuinOptions& options, const Caller& caller) {
  return api::perform(options, caller, api::declare_ruin, api::perform_ruin);
}

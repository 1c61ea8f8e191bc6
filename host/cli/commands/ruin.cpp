#include "host/analyses/ruin/run.hpp"
#include "host/analyses/ruin/summary.hpp"
#include "host/analyses/ruin/tables.hpp"
#include "host/base/results/json.hpp"
#include "host/cli/compute.hpp"
#include "host/cli/keyed.hpp"
#include "host/cli/output.hpp"

namespace granary::cli {
namespace {

struct RuinArguments {
  KeyedOptions keys;
  Compute compute;
  OutputOptions output;
};

void find_ruin(const RuinArguments& arguments) {
  Output output(arguments.output);
  const ruin::Request job = ruin::read_request(arguments.keys.load(output.notes()), output.notes());
  Machine machine(arguments.compute, output.notes());
  ProgressBar bar;
  Result result =
      ruin::run_request(job, machine, output.notes(),
                        [&](const std::string& what, double done, double total) { bar.show(what, done, total); });
  describe_machine(machine, result);
  output.deliver(result, ruin::summary_json(result), ruin::summary_text(result));
}

}  // namespace

void add_ruin(Command program) {
  using enum KeyedOptions::Value;
  Command command =
      program.subcommand("ruin", "Find the probability of ruin for lines whose claims depend on each other",
                         "granary ruin claims.csv --lines motor,health --premium 7,8 --capital 10,20,40");
  RuinArguments& arguments = command.action(find_ruin);
  KeyedOptions& keys = arguments.keys;
  keys.add_file(command, "A table with a row for each period and a column for each line, or a TOML file");
  keys.add(command, "--lines", "A,B", "data.lines", texts, "The columns of claims (default: all that hold numbers)");
  keys.add(command, "--premium", "C[,C]", "surplus.premium", numbers,
           "The premium of a period, for all lines together");
  keys.add(command, "--capital", "U[,U]", "surplus.capital", numbers, "The initial surplus");
  keys.add(command, "--interest", "R", "surplus.interest", number,
           "The rate for one period, such as 0.003 (default 0)");
  keys.add(command, "--horizon", "N", "surplus.horizon", count, "Periods to simulate (default 100)");
  keys.add(command, "--premium-lines", "A,B", "data.premium_lines", texts,
           "Columns of premiums, which join the autoregression");
  keys.add(command, "--period", "COLUMN[,COLUMN]", "data.period", text,
           "The column of dates, or a year and its month or quarter");
  keys.add(command, "--first-year", "Y", "data.first_year", count, "Leave out earlier periods");
  keys.add(command, "--last-year", "Y", "data.last_year", count, "Leave out later periods");
  keys.add_flag(command, "--no-intercept", "data.intercept=false", "Fit the autoregression through the origin");
  keys.add(command, "--innovations", "KIND", "data.innovations", text,
           "residuals (default), resampled; or families, fitted");
  keys.add(command, "--families", "A,B", "data.families", texts, "The families to rank");
  keys.add(command, "--bootstrap", "N", "data.bootstrap", count,
           "Samples for the p-values of the ranked margins (default 0)");
  keys.add(command, "--copula", "KIND", "dependence.copula", text,
           "For families: gaussian (default), t or independent");
  keys.add(command, "--df", "N", "dependence.df", number, "The degrees of freedom of a t copula");
  keys.add(command, "--sampling", "KIND", "simulation.sampling", text,
           "auto (default: tilted where ruin is rare), plain or tilted");
  keys.add(command, "--paths", "N", "simulation.paths", count, "Paths for each estimate (default 200,000)");
  keys.add(command, "--seed", "N", "simulation.seed", count, "The seed (default 1)");
  add_compute_options(command, arguments.compute);
  add_output_options(command, arguments.output);
}

}  // namespace granary::cli

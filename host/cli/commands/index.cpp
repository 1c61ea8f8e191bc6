#include "host/analyses/index/run.hpp"
#include "host/analyses/index/summary.hpp"
#include "host/analyses/index/tables.hpp"
#include "host/base/results/json.hpp"
#include "host/cli/compute.hpp"
#include "host/cli/keyed.hpp"
#include "host/cli/output.hpp"

namespace granary::cli {
namespace {

struct IndexArguments {
  KeyedOptions keys;
  Compute compute;
  OutputOptions output;
};

void price_index(const IndexArguments& arguments) {
  Output output(arguments.output);
  const index::Request job = index::read_request(arguments.keys.load(output.notes()));
  Machine machine(arguments.compute, output.notes());
  Result result = index::run_request(job, machine, output.notes());
  describe_machine(machine, result);
  output.deliver(result, index::summary_json(result), index::summary_text(result));
}

}  // namespace

void add_index(Command program) {
  using enum KeyedOptions::Value;
  Command command =
      program.subcommand("index", "Fit a copula to an index and a yield, and price cover on the index",
                         "granary index yields.csv --index rain --yield corn --region state --detrend yield");
  IndexArguments& arguments = command.action(price_index);
  KeyedOptions& keys = arguments.keys;
  keys.add_file(command, "A table of paired records, or a TOML file");
  keys.add(command, "--index", "COLUMN", "data.index", text, "The index, such as rainfall");
  keys.add(command, "--yield", "COLUMN", "data.yield", text, "The yield");
  keys.add(command, "--region", "COLUMN[,COLUMN]", "data.region", text,
           "Analyse each region too, and detrend it alone");
  keys.add(command, "--detrend", "WHAT", "data.detrend", text, "none (default), yield or both");
  keys.add(command, "--year", "COLUMN", "data.year", text, "The year, if its header does not say so");
  keys.add(command, "--first-year", "Y", "data.first_year", count, "Leave out earlier records");
  keys.add(command, "--last-year", "Y", "data.last_year", count, "Leave out later records");
  keys.add(command, "--index-families", "A,B", "fit.index_families", texts, "The families to try for the index");
  keys.add(command, "--yield-families", "A,B", "fit.yield_families", texts, "The families to try for the yield");
  keys.add(command, "--copula", "CHOICE", "fit.copula", text, "The better by rmse (default) or aic; or gaussian or t");
  keys.add(command, "--peril", "KIND", "contract.peril", text, "drought (default): a low index pays; or excess");
  keys.add(command, "--triggers", "X[,X]", "contract.triggers", numbers, "Values of the index, the most extreme first");
  keys.add(command, "--trigger-quantiles", "P[,P]", "contract.trigger_quantiles", numbers,
           "Triggers as quantiles (default: the quartiles)");
  keys.add(command, "--payouts", "S[,S]", "contract.payouts", numbers,
           "Each band's share of the sum insured (default 1, 1/2, 1/3, ...)");
  keys.add(command, "--poor-yield", "Y", "contract.poor_yield", number,
           "A yield below this is poor (default: the lowest quartile)");
  keys.add(command, "--sum-insured", "M", "contract.sum_insured", number, "The largest payout (default 1)");
  keys.add(command, "--rate", "R", "contract.rate", number, "The yearly rate of discount (default 0)");
  keys.add(command, "--term", "YEARS", "contract.term", number, "The time until the payout (default 1)");
  keys.add(command, "--paths", "N", "simulation.paths", count, "Pairs to draw (default 1,000,000)");
  keys.add(command, "--seed", "N", "simulation.seed", count, "The seed (default 1)");
  add_compute_options(command, arguments.compute);
  add_output_options(command, arguments.output);
}

}  // namespace granary::cli

#include "granary/pool.hpp"
#include "host/api/command.hpp"
#include "host/base/core/fail.hpp"
#include "host/base/core/files.hpp"

namespace granary::api {
namespace {

constexpr const char* commented_study = R"toml(# A study for Granary, with made-up figures. Put in your own, and then:
#   granary run study.toml -o study.h5
# That prints a comparison of the models, and writes the report study.html.
# A loss cost is indemnity over liability. Shares are fractions: 0.1 is 10%.
# If you have a loss history, `granary run --history FILE` needs no study at all.

title = "Two regions, with and without cover"

[simulation]
paths = 1_000_000         # Simulated futures. The error falls with the square root of their number.
years = 30
seed = 1                  # The same seed gives the same result.
interest = 0.03           # Earned on the surplus.
pricing = "sobol"         # Prices covers on evenly spread draws, of which far fewer are needed.
target_survival = 0.95    # The report gives the capital that reaches this.
# sample_paths = 20       # Keep some futures whole, and draw them in the report.

# One [[series]] for each region: the distribution of its loss cost in a year.
# `granary fit FILE --column NAME` ranks distributions for your data.
[[series]]
region = "North"
family = "gamma"          # gamma, weibull and loglogistic take shape and scale; lognormal takes mu and sigma.
shape = 2
scale = 0.04
liability = 500e6         # In the first year, in any currency.
liability_growth = 0.02   # Added each year, as a part of the first year's.

[[series]]
region = "South"
family = "loglogistic"
shape = 3
scale = 0.06
liability = 300e6
# zero_probability = 0.1  # The chance of a year with no loss.

# How bad years coincide. Without this table the regions are independent.
[dependence]
copula = "gaussian"       # Or "t", with df = 4 or so, under which the very worst years coincide more often.
spearman = 0.3            # One rank correlation for every pair, or a CSV file of them with the regions as labels.

# A catastrophe that strikes every region at once.
# [shock]
# probability = 0.01
# loss_cost = 0.4

# Each [[model]] is a way to finance the losses. All of them face the same futures.
[[model]]
name = "pool"
pool = "full"                   # Pays every loss.
loading = 0.1                   # Premiums are the expected claims and this much more.
initial_surplus_multiple = 1    # Of the first year's expected claims; or initial_surplus, as an amount.
# allocate = true               # Work out each region's share of the capital.

[[model]]
name = "pool with cover"
pool = "full"
loading = 0.1
initial_surplus_multiple = 1

[[model.cover]]                 # Reinsurance that the model above buys.
subject = "claims"
attachment = 0.12               # It pays the part of the loss cost from 12% ...
width = 0.10                    # ... to 22%,
brokerage = 0.25                # and costs its expected recovery and this much more.

[[model]]
name = "reinsurance pool"
pool = "reinsurance"            # Pays only a layer of each region's losses.
layer = { attachment = 0.12, width = 0.10 }
loading = 0.25
initial_surplus_multiple = 5

[[model]]
name = "North alone"
pool = "full"
regions = ["North"]
loading = 0.1
initial_surplus_multiple = 1
)toml";

struct InitOptions {
  std::filesystem::path file = "study.toml";
  bool force = false;
};

void declare_init(OptionList& list, InitOptions& options) {
  list.add("file", "STUDY.toml", options.file, "The file to write (default: study.toml)");
  list.flag("--force", options.force, "Replace the file if it exists");
}

std::string perform_init(const InitOptions& options, Call& /*call*/) {
  const std::string name = options.file.string();
  if (options.file.extension() != ".toml")
    reject("{}: a study is a TOML file; give it a name that ends in .toml", name);
  check_writable(options.file);
  if (std::filesystem::exists(options.file) && !options.force)
    reject("{}: the file exists; give another name, or --force to replace it", name);
  write_atomically(options.file, commented_study);
  return fmt::format("Wrote {0}. Edit it, or try it as it is:\n  granary run {0} -o study.h5\n", name);
}

}  // namespace

void add_init(Commands& commands) {
  commands.add({"init", "Write a commented study to start from", "granary init study.toml"}, declare_init,
               perform_init);
}

}  // namespace granary::api

std::string granary::example_study() { return api::commented_study; }

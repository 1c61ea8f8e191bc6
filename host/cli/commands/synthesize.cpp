#include "host/base/core/fail.hpp"
#include "host/base/core/files.hpp"
#include "host/cli/command.hpp"
#include "host/pool/history/synthetic.hpp"

namespace granary::cli {
namespace {

struct SynthesizeArguments {
  history::SyntheticOptions options;
  std::filesystem::path file;
};

void synthesize(const SynthesizeArguments& arguments) {
  if (!arguments.file.empty()) check_writable(arguments.file);
  const std::string csv = history::synthetic_history(arguments.options);
  if (arguments.file.empty()) return fmt::print("{}", csv);
  // The same file again is harmless; any other might be a real history.
  if (exists(arguments.file) && read_bytes(arguments.file).substr(0, 200).find(",synthetic crop ") == std::string::npos)
    reject("-o {}: the file exists and is not a synthetic history; choose another name", arguments.file.string());
  write_atomically(arguments.file, csv);
  fmt::print(stderr,
             "note: wrote {}, a synthetic history of {} years, {} regions and {} crops; every figure is invented\n",
             arguments.file.string(), arguments.options.years, arguments.options.regions, arguments.options.crops);
}

}  // namespace

void add_synthesize(Command program) {
  Command command = program.subcommand("synthesize", "Write a synthetic loss history to try the other commands on",
                                       "granary synthesize -o synthetic.csv");
  SynthesizeArguments& arguments = command.action(synthesize);
  history::SyntheticOptions& options = arguments.options;
  command.option("-o,--output", "FILE.csv", arguments.file, "Write here, in place of standard output");
  command.option("--years", "N", options.years, "The number of years (default 32)").within({1, 120, false, false});
  command.option("--regions", "N", options.regions, "The number of regions (default 10)").within(positive);
  command.option("--crops", "N", options.crops, "The number of crops (default 279)").within(positive);
  command.option("--last-year", "YEAR", options.last_year, "The last year (default 2024)")
      .within({1950, 2100, false, false});
  command.option("--seed", "N", options.seed, "The seed (default 1)");
}

}  // namespace granary::cli

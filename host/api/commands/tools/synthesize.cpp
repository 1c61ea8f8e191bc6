#include "host/api/command.hpp"
#include "host/base/core/fail.hpp"
#include "host/base/core/files.hpp"
#include "host/pool/history/synthetic.hpp"

namespace granary::api {
namespace {

struct SynthesizeToFile : SynthesizeOptions {
  std::filesystem::path output;
};

void declare_synthesize(OptionList& list, SynthesizeToFile& options) {
  list.add("-o,--output", "FILE.csv", options.output, "Write here, in place of standard output");
  list.add("--years", "N", options.years, "The number of years (default 32)").within({1, 120, false, false});
  list.add("--regions", "N", options.regions, "The number of regions (default 10)").within(positive);
  list.add("--crops", "N", options.crops, "The number of crops (default 279)").within(positive);
  list.add("--last-year", "YEAR", options.last_year, "The last year (default 2024)").within({1950, 2100, false, false});
  list.add("--seed", "N", options.seed, "The seed (default 1)");
}

std::string perform_synthesize(const SynthesizeToFile& options, Call& call) {
  const std::filesystem::path& file = options.output;
  if (!file.empty()) check_writable(file);
  std::string csv = history::synthetic_history(options);
  if (file.empty()) return csv;
  // The same file again is harmless; any other might be a real history.
  if (exists(file) && read_output(file).substr(0, 200).find(",synthetic crop ") == std::string::npos)
    reject("-o {}: the file exists and is not a synthetic history; choose another name", file.string());
  write_atomically(file, csv);
  call.notes().inform("wrote {}, a synthetic history of {} years, {} regions and {} crops; every figure is invented",
                      file.string(), options.years, options.regions, options.crops);
  return {};
}

}  // namespace

void add_synthesize(Commands& commands) {
  commands.add({"synthesize", "Write a synthetic loss history to try the other commands on",
                "granary synthesize -o synthetic.csv"},
               declare_synthesize, perform_synthesize);
}

}  // namespace granary::api

std::string granary::synthesize_history(const SynthesizeOptions& options) {
  return api::perform({options}, {}, api::declare_synthesize, api::perform_synthesize);
}

#include <algorithm>

#include "host/base/core/fail.hpp"
#include "host/base/core/words.hpp"
#include "host/base/results/json.hpp"
#include "host/cli/output.hpp"
#include "host/cli/study_options.hpp"
#include "host/pool/runs/device_timing.hpp"
#include "host/pool/study/read.hpp"

namespace granary::cli {
namespace {

struct BenchArguments {
  std::filesystem::path study;
  StudyOverrides overrides;
  std::vector<std::string> devices;
  int threads = 0;
  std::optional<double> seconds;
  bool json = false;
};

std::vector<std::string> all_devices() {
  std::vector<std::string> names = usable_devices();
  if (std::ranges::count_if(names, [](const std::string& name) { return name.starts_with("cuda"); }) > 1)
    names.emplace_back("cuda");
  return names;
}

// Speed-ups are over the fastest CPU target, which is what a GPU has to beat.
bool print_timings(const std::vector<batch::DeviceTiming>& timings, u64 paths, int threads, bool json) {
  double baseline = 0;
  for (const batch::DeviceTiming& timing : timings)
    if (timing.device.starts_with("cpu")) baseline = std::max(baseline, timing.draws_per_second());
  if (baseline == 0) baseline = timings.front().draws_per_second();
  const bool match =
      std::ranges::count(timings, timings.front().digest, &batch::DeviceTiming::digest) == std::ssize(timings);
  Json summary{{"paths", paths}, {"threads", threads}, {"digests_match", match}, {"devices", Json::array()}};
  std::vector<std::vector<std::string>> rows{{"Device", "Hardware", "Digest", "Draws per second", "Speed-up"}};
  for (const batch::DeviceTiming& timing : timings) {
    const double speedup = timing.draws_per_second() / baseline;
    summary["devices"].push_back({{"device", timing.device},
                                  {"hardware", timing.hardware},
                                  {"digest", timing.digest},
                                  {"draws", timing.draws},
                                  {"seconds", timing.seconds},
                                  {"draws_per_second", timing.draws_per_second()},
                                  {"speedup", speedup}});
    rows.push_back({timing.device, timing.hardware, timing.digest, format_money(timing.draws_per_second()),
                    format_number(speedup, 3)});
  }
  print(json, summary,
        format_table(rows, 3) +
            fmt::format("\nThe digests of {} paths {}. Speed-ups are over the fastest CPU target, on {} threads.\n",
                        format_count(paths), match ? "match" : "DO NOT MATCH", threads));
  return match;
}

void bench(const BenchArguments& arguments) {
  Notes notes = printed_notes();
  Study study = read_study(load_settings(arguments.study, arguments.overrides, notes), notes);
  const u64 paths = arguments.overrides.paths ? study.simulation.paths : std::min<u64>(study.simulation.paths, 8192);
  Machine cpu({"cpu", arguments.threads}, notes);
  const pool::Prepared prepared = pool::prepare(std::move(study), cpu, notes);
  std::vector<batch::DeviceTiming> timings;
  for (const std::string& device : arguments.devices.empty() ? all_devices() : arguments.devices)
    timings.push_back(batch::time_device(prepared, {device, arguments.threads}, paths,
                                         arguments.seconds.value_or(arguments.overrides.paths ? 0 : 1)));
  if (!print_timings(timings, paths, cpu.pool().size(), arguments.json)) fail("the devices gave different results");
}

}  // namespace

void add_bench(Command program) {
  Command command =
      program.subcommand("bench", "Time a study's paths on each instruction set and GPU, and compare their digests",
                         "granary bench configs/benchmark.toml");
  BenchArguments& arguments = command.action(bench);
  command
      .option("study", "STUDY.toml", arguments.study, "The study. It is priced once, on the CPU, and that is not timed")
      .required();
  add_study_overrides(command, arguments.overrides);
  command.option("--device", "DEVICE", arguments.devices, "Time this device only; may be repeated");
  command.option("--threads", "N", arguments.threads, "CPU threads (default: all that the process may use)");
  command
      .option("--seconds", "S", arguments.seconds,
              "Time each device for this long at least (default: 1, or 0 with --paths)")
      .within(non_negative);
  command.flag("--json", arguments.json, "Print one JSON object in place of a table");
}

}  // namespace granary::cli

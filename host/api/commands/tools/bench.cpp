#include <algorithm>

#include "granary/pool.hpp"
#include "host/api/command.hpp"
#include "host/api/pool/source.hpp"
#include "host/base/results/columns.hpp"
#include "host/base/results/json.hpp"
#include "host/pool/runs/device_timing.hpp"
#include "host/pool/study/read.hpp"

namespace granary::api {
namespace {

void declare_bench(OptionList& list, BenchOptions& options) {
  list.add("study", "STUDY.toml", options.study, "The study. It is priced once, on the CPU, and that is not timed")
      .required();
  declare_overrides(list, options);
  list.add("--device", "DEVICE", options.device, "Time this device only; may be repeated");
  declare_threads(list, options.threads);
  list.add("--seconds", "S", options.seconds, "Time each device for this long at least (default: 1, or 0 with --paths)")
      .within(non_negative);
}

std::vector<std::string> all_devices() {
  std::vector<std::string> names = usable_devices();
  if (std::ranges::count_if(names, [](const std::string& name) { return name.starts_with("cuda"); }) > 1)
    names.emplace_back("cuda");
  return names;
}

// Speed-ups are over the fastest CPU target, which is what a GPU has to beat.
Result describe_timings(const std::vector<batch::DeviceTiming>& timings, u64 paths, int threads) {
  double baseline = 0;
  for (const batch::DeviceTiming& timing : timings)
    if (timing.device.starts_with("cpu")) baseline = std::max(baseline, timing.draws_per_second());
  if (baseline == 0) baseline = timings.front().draws_per_second();
  Columns columns({"timing"});
  bool match = true;
  for (const batch::DeviceTiming& timing : timings) {
    match = match && timing.digest == timings.front().digest;
    columns.put("device", timing.device, "the device");
    columns.put("hardware", timing.hardware, "its hardware");
    columns.put("digest", timing.digest, "the digest of the paths that every device runs");
    columns.put("draws", timing.draws, "loss draws in the timed run");
    columns.put("seconds", timing.seconds, "the time that they took");
    columns.put("draws_per_second", timing.draws_per_second(), "loss draws in a second");
    columns.put("speedup", timing.draws_per_second() / baseline, "speed over the fastest CPU target's");
  }
  Result result("bench");
  result.set("paths", paths);
  result.set("threads", std::int64_t{threads});
  if (!match) result.set("failure", "the devices gave different results");
  result.add_index("timing", timings.size(), 1);
  columns.add_to(result);
  Json devices = json_rows(result, "timing");
  for (std::size_t i = 0; i < timings.size(); ++i) devices[i]["draws"] = timings[i].draws;  // A whole number.
  set_summary(result, {{"paths", paths}, {"threads", threads}, {"digests_match", match}, {"devices", devices}});
  return result;
}

Result perform_bench(const BenchOptions& options, Call& call) {
  constexpr u64 default_paths = 8192;
  Study study = read_study(study_settings(options.study, call), call.notes());
  const u64 paths = options.paths ? study.simulation.paths : std::min(study.simulation.paths, default_paths);
  Machine cpu({"cpu", options.threads}, call.notes());
  const pool::Prepared prepared = pool::prepare(std::move(study), cpu, call.notes(), call.progress());
  const double seconds = options.seconds.value_or(options.paths ? 0 : 1);
  std::vector<batch::DeviceTiming> timings;
  for (const std::string& device : options.device.empty() ? all_devices() : options.device)
    timings.push_back(batch::time_device(prepared, {device, options.threads}, paths, seconds, call.progress()));
  return describe_timings(timings, paths, cpu.pool().size());
}

}  // namespace

void add_bench(Commands& commands) {
  commands.add({"bench", "Time a study's paths on each instruction set and GPU, and compare their digests",
                "granary bench configs/benchmark.toml"},
               declare_bench, perform_bench);
}

}  // namespace granary::api

granary::Result granary::time_devices(const BenchOptions& options, const Caller& caller) {
  return api::perform(options, caller, api::declare_bench, api::perform_bench);
}

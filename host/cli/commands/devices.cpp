#include <algorithm>

#include "host/base/core/words.hpp"
#include "host/base/results/json.hpp"
#include "host/cli/output.hpp"
#include "host/engine/device/cpu.hpp"
#include "host/engine/device/gpu.hpp"

namespace granary::cli {
namespace {

#ifdef GRANARY_HAS_MPI
constexpr bool mpi_built = true;
#else
constexpr bool mpi_built = false;
#endif

struct DevicesArguments {
  bool json = false;
};

void list_devices(const DevicesArguments& arguments) {
  Json summary{{"cuda_built", cuda_built},
               {"mpi_built", mpi_built},
               {"threads", available_threads()},
               {"devices", Json::array()},
               {"unusable", Json::array()}};
  std::vector<std::vector<std::string>> rows{{"Device", "State", "Details"}};
  const auto add = [&](const std::string& name, const std::string& hardware, const std::string& problem) {
    if (problem.empty())
      summary["devices"].push_back({{"name", name}, {"hardware", hardware}});
    else
      summary["unusable"].push_back(fmt::format("{}: {}", name, problem));
    rows.push_back({name, problem.empty() ? "ready" : "unusable", problem.empty() ? hardware : problem});
  };
  ThreadPool pool(1);
  const std::string cpu =
      fmt::format("{}, {} threads", open_cpu(Target::portable, pool)->hardware(), available_threads());
  for (const Target target : {Target::portable, Target::avx2, Target::avx512})
    add(cpu_target_name(target), cpu,
        std::ranges::count(cpu_targets(), target) > 0 ? "" : "this CPU lacks the instruction set");
  const GpuSurvey survey = survey_gpus();
  if (survey.hardware.empty()) add("cuda", "", survey.problem);
  for (int ordinal = 0; ordinal < std::ssize(survey.hardware); ++ordinal)
    add(fmt::format("cuda:{}", ordinal), survey.hardware[ordinal], gpu_problem(ordinal));
  print(arguments.json, summary, format_table(rows, 3));
}

}  // namespace

void add_devices(Command program) {
  Command command =
      program.subcommand("devices", "List the CPUs and GPUs found, and why one cannot be used", "granary devices");
  command.flag("--json", command.action(list_devices).json, "Print one JSON object in place of a table");
}

}  // namespace granary::cli

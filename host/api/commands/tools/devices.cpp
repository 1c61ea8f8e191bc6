#include <algorithm>

#include "granary/pool.hpp"
#include "host/api/command.hpp"
#include "host/base/results/columns.hpp"
#include "host/base/results/json.hpp"
#include "host/engine/device/cpu.hpp"
#include "host/engine/device/gpu.hpp"

namespace granary::api {
namespace {

// Whether the program that is built with this library can run under MPI.
#ifdef GRANARY_HAS_MPI
constexpr bool mpi_built = true;
#else
constexpr bool mpi_built = false;
#endif

struct DevicesOptions {};

void declare_devices(OptionList& /*list*/, DevicesOptions& /*options*/) {}

Result perform_devices(const DevicesOptions& /*options*/, Call& /*call*/) {
  Json summary{{"cuda_built", cuda_built},
               {"mpi_built", mpi_built},
               {"threads", available_threads()},
               {"devices", Json::array()},
               {"unusable", Json::array()}};
  std::vector<std::string> names;
  Columns columns({"device"});
  const auto add = [&](const std::string& name, const std::string& hardware, const std::string& problem) {
    if (problem.empty())
      summary["devices"].push_back({{"name", name}, {"hardware", hardware}});
    else
      summary["unusable"].push_back(fmt::format("{}: {}", name, problem));
    names.push_back(name);
    columns.put("hardware", hardware, "what it is");
    columns.put("problem", problem, "why it cannot be used; empty if it can");
  };
  ThreadPool pool(1);
  const std::string cpu =
      fmt::format("{}, {} threads", open_cpu(Target::portable, pool)->hardware(), available_threads());
  for (const Target target : built_cpu_targets())
    add(cpu_target_name(target), cpu,
        std::ranges::count(cpu_targets(), target) > 0 ? "" : "this CPU lacks the instruction set");
  const GpuSurvey survey = survey_gpus();
  if (survey.hardware.empty()) add("cuda", "", survey.problem);
  for (int ordinal = 0; ordinal < std::ssize(survey.hardware); ++ordinal)
    add(fmt::format("cuda:{}", ordinal), survey.hardware[ordinal], gpu_problem(ordinal));
  Result result("devices");
  result.add_dimension("device", names);
  columns.add_to(result);
  set_summary(result, summary);
  return result;
}

}  // namespace

void add_devices(Commands& commands) {
  commands.add({"devices", "List the CPUs and GPUs found, and why one cannot be used", "granary devices"},
               declare_devices, perform_devices);
}

}  // namespace granary::api

granary::Result granary::list_devices() { return api::perform({}, {}, api::declare_devices, api::perform_devices); }

#include "host/pool/runs/device_timing.hpp"

#include <algorithm>
#include <chrono>

#include "host/base/core/progress.hpp"
#include "host/pool/simulation/run.hpp"

namespace granary::batch {

DeviceTiming time_device(const pool::Prepared& prepared, const Compute& compute, u64 paths, double least_seconds,
                         const Progress& progress) {
  Notes notes;
  Machine machine(compute, notes);
  DeviceTiming timing{machine.name(), machine.device().hardware()};
  while (true) {
    pool::Run run(prepared);
    timing.seconds = 0;
    for (std::size_t index = 0; index < run.paths.size(); ++index) {
      Simulator simulator(machine, run.paths[index].experiment(), paths);
      const auto start = std::chrono::steady_clock::now();
      simulator.run(0, paths, run.tallies[index], progress_as(progress, "timing " + machine.name()));
      simulator.flush(run.tallies[index]);
      timing.seconds += std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
    }
    timing.draws = run.draws();
    if (timing.digest.empty()) timing.digest = run.digest();
    if (timing.seconds >= least_seconds) return timing;
    // Aims 30% past the least time, so that the next run is as a rule the last.
    const double growth = std::clamp(1.3 * least_seconds / timing.seconds, 1.3, 100.0);
    paths = static_cast<u64>(paths * growth) + 1;
  }
}

}  // namespace granary::batch

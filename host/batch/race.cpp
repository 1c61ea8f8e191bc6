#include "host/batch/race.hpp"

#include <algorithm>
#include <chrono>

#include "host/pool/results.hpp"

namespace granary::batch {

Lap time_device(const pool::Prepared& prepared, const Compute& compute, u64 paths, double least_seconds) {
  Notes notes;
  Machine machine(compute, notes);
  Lap lap{machine.name(), machine.device().hardware()};
  for (;; paths = static_cast<u64>(paths * std::clamp(1.3 * least_seconds / lap.seconds, 1.3, 100.0)) + 1) {
    pool::Run run(prepared);
    lap.seconds = 0;
    for (std::size_t index = 0; index < run.paths.size(); ++index) {
      Simulator simulator(machine, run.paths[index].experiment(), paths);
      const auto start = std::chrono::steady_clock::now();
      simulator.run(0, paths);
      run.tallies[index] = simulator.collect();
      lap.seconds += std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
    }
    lap.draws = run.draws();
    if (lap.digest.empty()) lap.digest = run.digest();
    if (lap.seconds >= least_seconds) return lap;
  }
}

}  // namespace granary::batch

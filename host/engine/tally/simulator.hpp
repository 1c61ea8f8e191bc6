#pragma once

#include <functional>
#include <memory>

#include "host/engine/device/buffer.hpp"
#include "host/engine/device/machine.hpp"
#include "host/engine/tally/tally.hpp"

namespace granary {

/// Launches the kernel that writes every row of a batch.
using Recorder = std::function<void(const Records&)>;

/// Any simulation whose paths are independent and end in tallies.
struct Experiment {
  Layout layout;
  /// Roughly the random words that one path takes, which sets the size of a batch.
  double work_per_path = 1;
  /// Puts the tables on a device. The recorder owns them.
  std::function<Recorder(Device&)> bind;
};

/// A recorder for a kernel with a member `Records records`, whose pointers lead into the arena.
template <class Kernel>
Recorder recorder_for(Device& device, const Kernel& kernel, const Arena& arena) {
  return [&device, launched = kernel, arena](const Records& records) mutable {
    launched.records = records;
    device.launch(launched, records.count);
  };
}

/// Runs an experiment on a machine's devices, in batches sized to each. Before its first batch, a GPU is checked
/// against the CPU on a small block.
class Simulator {
 public:
  /// `most_paths` bounds the paths of one call of run(), so that a small job takes little memory.
  Simulator(Machine& machine, const Experiment& experiment, u64 most_paths);
  ~Simulator();
  Simulator(const Simulator&) = delete;
  Simulator& operator=(const Simulator&) = delete;

  /// Adds paths to `total`, which must be the same tally until flush(). A CPU bins straight into it, and a GPU keeps
  /// its bins until then. `progress` is told of each batch as it is done, by one thread at a time.
  void run(u64 first_path, u64 count, Tally& total, const Progress& progress = {});
  /// Brings `total` up to date with all the paths that have been run.
  void flush(Tally& total);
  /// The paths that keep every device busy for one batch.
  [[nodiscard]] u64 paths_per_round() const;

 private:
  class Worker;
  std::vector<std::unique_ptr<Worker>> workers_;
};

/// The tally of paths [0, paths).
Tally simulate(Machine& machine, const Experiment& experiment, u64 paths, const Progress& progress = {});

/// Consecutive paths.
struct PathBlock {
  u64 first;
  u64 count;
};

/// The tally of some blocks of paths together. `on_block`, if there is one, sees each block's own.
Tally simulate(Machine& machine, const Experiment& experiment, std::span<const PathBlock> blocks,
               const Progress& progress, const std::function<void(const Tally&)>& on_block = {});

/// The codes of a few paths, as [row][path].
std::vector<std::vector<u32>> record_paths(Device& device, const Experiment& experiment, u64 first_path, u32 count);

/// The paths to a batch on a device with this much memory free.
u64 batch_paths(const Device& device, std::size_t free_bytes, const Experiment& experiment);

}  // namespace granary

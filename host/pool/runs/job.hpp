#pragma once

#include "granary/cluster.hpp"
#include "host/pool/simulation/results.hpp"

namespace granary::batch {

/// One of `count` runs of consecutive paths. The index counts from 1.
struct Shard {
  u64 index = 1;
  u64 count = 1;

  /// Reads "I/N". Shard 0 is another name for shard N, so that arrays may count from 0 or from 1.
  static Shard parse(const std::string& text);
  [[nodiscard]] std::string name() const;
  [[nodiscard]] u64 first(u64 paths) const { return paths * (index - 1) / count; }
  [[nodiscard]] u64 size(u64 paths) const { return paths * index / count - first(paths); }
  bool operator==(const Shard&) const = default;
};

/// A run under way. Each case's tally holds the first paths of the shard and no others, so a job can go on with any
/// number of threads, processes and devices.
struct RunState {
  explicit RunState(const pool::Prepared& prepared, Shard part = {});

  pool::Run run;
  Shard shard;
  /// For each case, the paths at which it ends or, with a target precision, at which that is next looked at.
  std::vector<u64> targets;
};

struct Controls {
  /// Called on the leader, with the tallies up to date: every so often, and on an interrupt.
  std::function<void()> save;
  double seconds_between_saves = 300;
  Progress progress;
  /// Asked between rounds, where there is a way to save.
  std::function<Interrupt()> interrupt;
};

/// Runs the job to its end. The leader then has the tallies. After an interrupt to stop, every process throws
/// Cancelled.
void finish(RunState& job, Machine& machine, Cluster& cluster, const Controls& controls);

/// Warns where a target precision was not reached within the study's paths.
void note_precision(const RunState& job, Notes& notes);

}  // namespace granary::batch

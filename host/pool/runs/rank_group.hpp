#pragma once

#include "host/pool/runs/stored_job.hpp"

namespace granary::batch {

/// Runs jobs on all the processes of a cluster. The leader decides what to run; the others call serve() and follow.
class RankGroup {
 public:
  RankGroup(Machine& machine, Cluster& cluster, Progress progress = {})
      : machine_(machine), cluster_(cluster), progress_(std::move(progress)) {}

  Machine& machine() { return machine_; }
  [[nodiscard]] int size() const { return cluster_.size(); }
  [[nodiscard]] const Progress& progress() const { return progress_; }

  /// Takes a job to its end.
  void finish(StoredJob& stored, const Controls& controls);
  /// A prepared study with all its paths run. It reports no progress of its own, being one of many.
  std::unique_ptr<StoredJob> run(pool::Prepared prepared);

  /// Follows the leader's jobs until it calls dismiss().
  void serve();
  void dismiss();

 private:
  enum class Order : u64 { leave, run, run_with_checkpoints };

  Machine& machine_;
  Cluster& cluster_;
  Progress progress_;
};

}  // namespace granary::batch

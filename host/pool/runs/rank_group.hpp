#pragma once

#include "host/pool/runs/stored_job.hpp"

namespace granary::batch {

/// Runs jobs on all the processes of a cluster. The leader decides what to run; the others call serve() and follow.
class RankGroup {
 public:
  RankGroup(Machine& machine, Cluster& cluster, Progress progress = {}, std::function<Interrupt()> interrupt = {})
      : machine_(machine), cluster_(cluster), progress_(std::move(progress)), interrupt_(std::move(interrupt)) {}

  Machine& machine() { return machine_; }
  [[nodiscard]] int size() const { return cluster_.size(); }
  [[nodiscard]] const Progress& progress() const { return progress_; }

  /// Takes a job to its end.
  void finish(StoredJob& stored, Controls controls);
  /// A prepared study with all its paths run. Being one of many, it reports to the `progress` that it is given.
  std::unique_ptr<StoredJob> run(pool::Prepared prepared, const Progress& progress = {});

  /// Follows the leader's jobs until it calls dismiss().
  void serve();
  void dismiss();

 private:
  enum class Order : u64 { leave, run, run_with_checkpoints };

  Machine& machine_;
  Cluster& cluster_;
  Progress progress_;
  std::function<Interrupt()> interrupt_;
};

}  // namespace granary::batch

#pragma once

#include <span>
#include <string>
#include <vector>

#include "host/device/machine.hpp"

namespace granary::batch {

/// The processes that share a job. This class itself is a process on its own; the program derives one for MPI.
/// Every process must make the same calls in the same order.
class Cluster {
 public:
  Cluster() = default;
  Cluster(const Cluster&) = delete;
  Cluster& operator=(const Cluster&) = delete;
  virtual ~Cluster() = default;

  [[nodiscard]] virtual int rank() const { return 0; }
  [[nodiscard]] virtual int size() const { return 1; }
  [[nodiscard]] virtual LocalRank local() const { return {}; }
  /// The threads that this process should use, given the others on its node.
  [[nodiscard]] virtual int threads() const { return available_threads(); }
  /// The first process reads, prepares and writes for all.
  [[nodiscard]] bool leads() const { return rank() == 0; }

  /// Every process's value, by rank.
  virtual std::vector<u64> gather(u64 value) { return {value}; }
  /// Leaves the sums over all processes with the leader.
  virtual void sum_to_leader(std::span<Bin> /*bins*/) {}
  /// Gives every process the leader's bytes.
  virtual void broadcast(std::string& /*bytes*/) {}
};

}  // namespace granary::batch

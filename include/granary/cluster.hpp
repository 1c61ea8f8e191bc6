#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

namespace granary {

/// A process's position among those of its job on the same node.
struct LocalRank {
  int rank = 0;
  int size = 1;
};

/// The processes that share a call. This class itself is a process on its own; derive from it to share the work over
/// MPI, as the program does. Every process makes the same call. The first gets the result, and the others an empty one.
class Cluster {
 public:
  Cluster() = default;
  Cluster(const Cluster&) = delete;
  Cluster& operator=(const Cluster&) = delete;
  virtual ~Cluster() = default;

  [[nodiscard]] virtual int rank() const { return 0; }
  [[nodiscard]] virtual int size() const { return 1; }
  [[nodiscard]] virtual LocalRank local() const { return {}; }
  /// The threads that this process should use, given the others on its node; 0 for all that it may use.
  [[nodiscard]] virtual int threads() const { return 0; }
  /// The first process reads, prepares and writes for all.
  [[nodiscard]] bool leads() const { return rank() == 0; }

  /// Every process's value, by rank.
  virtual std::vector<std::uint64_t> gather(std::uint64_t value) { return {value}; }
  /// Leaves the sums over all processes with the leader.
  virtual void sum_to_leader(std::span<std::uint64_t> /*values*/) {}
  /// Gives every process the leader's bytes.
  virtual void broadcast(std::string& /*bytes*/) {}
};

}  // namespace granary

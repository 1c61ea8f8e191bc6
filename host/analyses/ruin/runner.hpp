#pragma once

#include "host/analyses/ruin/model.hpp"
#include "host/engine/tally/simulator.hpp"
#include "kernels/ruin/ruin.hpp"

namespace granary::ruin {

/// Runs the simulations of one request, and keeps the digest of their tallies.
struct Runner {
  Machine& machine;
  Notes& notes;
  Simulation simulation;
  Progress progress;
  Digest digest;

  Tally run(const Experiment& experiment, const std::string& what);
};

/// Warns if too few plain paths were ruined for some probability and its error to mean much.
void note_rare_ruin(const std::vector<Cell>& cells, Runner& runner, const std::string& label,
                    const std::string& advice);

/// The rows that a RuinGrid records, and their meaning.
class GridRows {
 public:
  /// `unit` is that of the kernel's amounts.
  GridRows(const Surplus& surplus, double unit);

  [[nodiscard]] Layout layout() const;
  [[nodiscard]] RuinGrid on(Arena& arena) const;
  /// Sets each cell's probability, deficit and ruin by period. The claims' moments are finite below `moment_limit`.
  void read(const Tally& tally, double moment_limit, std::vector<Cell>& cells, Notes& notes) const;

 private:
  const Surplus& surplus_;
  double unit_;
  Axis deficit_;
};

/// Each value times the factor, as a float of a size that sums cannot overflow.
std::vector<float> to_floats(std::span<const double> values, double factor = 1);

}  // namespace granary::ruin

#pragma once

#include "host/base/settings/settings.hpp"
#include "host/pool/optimize/trial.hpp"

namespace granary::optimize {

/// The values that one term of the cover may take: a list, or any within a range.
struct Choices {
  std::vector<double> list;
  double low = absent;
  double high = absent;

  /// Reads "A,B,C" or "LOW:HIGH". `option` names it in messages.
  static Choices parse(const std::string& option, const std::string& text, Range allowed);
  [[nodiscard]] bool given() const { return !list.empty() || low <= high; }
};

struct Goal {
  double survival = 0.95;
  double deficit = absent;  ///< The most mean deficit at ruin; absent for no limit.
  bool frontier = false;    ///< Simulate every design of the grid, and not only those that could be the cheapest.
  int steps = 9;            ///< Of a range, in the first grid.
  Choices attachment;       ///< Those not given are set from the subject's distribution.
  Choices width;
  Choices placed_share;

  [[nodiscard]] bool deficit_met_by(const Trial& trial) const { return !(trial.deficit() > deficit); }
  [[nodiscard]] bool met_by(const Trial& trial) const { return trial.survival() >= survival && deficit_met_by(trial); }
};

/// Searches a grid of designs for each candidate, and then ever finer grids around the best. The cheapest design that
/// meets the goal is scored again with another seed, for prices and paths. docs/results.md describes the result.
Result optimize(const std::vector<Candidate>& candidates, const Goal& goal, batch::RankGroup& ranks, Notes& notes);

}  // namespace granary::optimize

#pragma once

#include "host/pool/segregate/problem.hpp"

namespace granary::segregate {

/// A run of shares that splits reach: both ends exactly, and between them with no gap wider than the band.
struct ShareRun {
  double first;
  double last;
};

/// Which sums the weights can make. That is the subset-sum problem, but sums closer than the band's width need not be
/// told apart, so it is solved exactly with at most 1 / width runs.
class ReachableShares {
 public:
  /// The problem must outlive this.
  explicit ReachableShares(const Problem& problem);

  [[nodiscard]] const std::vector<ShareRun>& runs() const { return levels_.back(); }
  [[nodiscard]] bool meets_band() const;
  /// A choice within the band, which must be met. It follows `wish` wherever it can, from the heaviest unit down.
  [[nodiscard]] Choice nearest(const Choice& wish) const;

 private:
  const Problem* problem_;
  std::vector<std::size_t> order_;             ///< Lightest first.
  std::vector<std::vector<ShareRun>> levels_;  ///< The runs of the first 0, 1, 2, ... units.
};

}  // namespace granary::segregate

#pragma once

#include "host/pool/history/derive.hpp"
#include "host/pool/segregate/segregate.hpp"
#include "host/pool/simulation/prepare.hpp"

namespace granary::segregate {

struct FrontierOptions {
  std::vector<double> shares{0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9};
  history::DeriveOptions fitting;
  /// Applies the user's changes to each share's study.
  std::function<Study(const Study&)> adjust;
};

/// Splits the history at each share, or the nearest that can be met, and simulates models A to CC on each split with
/// the same seed. Adds the group `frontier`.
void trace_frontier(const history::History& history, Options options, const FrontierOptions& frontier, Machine& machine,
                    Notes& notes, const Progress& progress, Result& result);

}  // namespace granary::segregate

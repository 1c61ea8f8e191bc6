#pragma once

#include "host/pool/segregate/problem.hpp"

namespace granary::segregate {

struct Proof {
  Choice choice;     ///< The split given, or a better one that was met on the way.
  double bound = 0;  ///< No split has a lower variance.
  std::uint64_t branches = 0;
};

/// Branch and bound from a split within the band, lowest bound first. It ends when the split is proved best, or else
/// after a fixed amount of work, of about a second times `effort`. Up to 24 units it always goes to the end.
Proof prove(const Problem& problem, Choice choice, double effort);

}  // namespace granary::segregate

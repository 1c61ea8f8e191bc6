#pragma once

#include <deque>

#include "host/pool/simulation/outcome.hpp"

namespace granary::pool {

/// A prepared study with the kernel's tables and a tally for each case. The study must outlive it.
struct Run {
  explicit Run(const Prepared& source);

  /// Every model's outcome, case after case.
  [[nodiscard]] std::vector<Outcome> outcomes() const;
  /// Loss draws: series times years times paths.
  [[nodiscard]] u64 draws() const;
  /// Of the prices and the tallies. docs/reproducibility.md lists what goes in.
  [[nodiscard]] std::string digest() const;

  const Prepared& prepared;
  std::deque<Paths> paths;
  std::vector<Tally> tallies;
};

}  // namespace granary::pool

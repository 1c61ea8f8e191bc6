#pragma once

#include "host/analyses/ruin/model.hpp"
#include "host/engine/device/aliases.hpp"
#include "kernels/ruin/ruin.hpp"

namespace granary::ruin {

/// How amounts enter the kernels: as (x - centre) / unit, so that floats lose nothing to a large mean.
struct Scaling {
  std::vector<double> centres;
  double unit = 1;  ///< A power of two near the spread of the innovations.

  [[nodiscard]] double scaled(std::size_t line, double x) const;
};

/// Centres each line at its mean, or at its median where its variance is infinite.
Scaling scaling_for(const Innovations& law);

/// Innovations without a copula, cut into strata, and any number of exponential tilts of the strata's probabilities.
/// A residual is a stratum. A distribution is cut into 776, which shrink geometrically into both tails, out to
/// probabilities of 2^-98.
class Strata {
 public:
  /// Makes table 0, which is not tilted.
  Strata(const Innovations& law, const Scaling& scaling);

  /// ln E exp(t'X) for the scaled X, each stratum taken at its mean.
  [[nodiscard]] double cumulant(std::span<const double> tilt) const;
  /// The variance of t'X.
  [[nodiscard]] double variance(std::span<const double> tilt) const;
  /// Adds the table in which each stratum's probability is multiplied by exp(t'X), and returns its number.
  u32 add_table(std::span<const double> tilt);

  [[nodiscard]] std::size_t entries_per_table() const { return sources_ * probabilities_.size(); }
  [[nodiscard]] RuinStrata on(Arena& arena) const;

 private:
  void add_margin(const Distribution& margin, std::size_t line, const Scaling& scaling);
  /// What a source adds to t'X in a stratum.
  [[nodiscard]] double amount(std::span<const double> tilt, std::size_t source, std::size_t stratum) const;
  [[nodiscard]] std::vector<double> exponents(std::span<const double> tilt, std::size_t source) const;

  std::size_t sources_;
  bool cubic_;
  std::vector<double> probabilities_;
  std::vector<double> log_probabilities_;
  Matrix means_;  ///< [stratum][line]
  std::vector<float> values_;
  Aliases aliases_;
  std::vector<float> log_ratio_;
};

}  // namespace granary::ruin

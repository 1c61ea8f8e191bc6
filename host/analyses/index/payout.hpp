#pragma once

#include "host/analyses/index/contract.hpp"
#include "host/base/core/digest.hpp"
#include "host/engine/device/machine.hpp"
#include "host/models/fit/distribution.hpp"

namespace granary::index {

struct JointLaw {
  PairCopula copula;
  Distribution index;
  Distribution yield;
};

/// How often, or how probably, each band comes with a good and with a poor yield: entry 2 band + poor. The band after
/// the last pays nothing.
using Outcomes = std::vector<double>;

/// What a contract pays, and how well that follows the yield.
struct Performance {
  Estimate expected_payout;  ///< Discounted.
  Estimate payout_probability;
  Estimate poor_unpaid;  ///< P(no payout | poor yield)
  Estimate good_paid;    ///< P(payout | good yield)
  std::vector<double> band_probabilities;
};

/// The errors are those of counts; give `exact` for probabilities, which have none.
Performance performance_of(const Outcomes& outcomes, const Bands& bands, double discounted_sum, bool exact = false);

Outcomes count_outcomes(const Bands& bands, double poor_yield, std::span<const double> index,
                        std::span<const double> yield);

/// From the copula's distribution function.
Outcomes integrate_outcomes(const JointLaw& law, const Bands& bands, double poor_yield);

struct Simulation {
  u64 paths = 1'000'000;
  u64 seed = 1;
};

struct Simulated {
  Outcomes outcomes;
  std::vector<double> index;  ///< The first few pairs, to plot.
  std::vector<double> yield;
};

/// Adds the tally to the digest.
Simulated simulate_pairs(const JointLaw& law, const Bands& bands, double poor_yield, const Simulation& simulation,
                         Machine& machine, Digest& digest, const Progress& progress);

}  // namespace granary::index

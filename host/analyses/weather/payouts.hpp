#pragma once

#include "host/analyses/weather/seasons.hpp"
#include "host/base/core/digest.hpp"

namespace granary::weather {

inline constexpr std::size_t most_contracts = 500;

/// Pays once a station's extreme is beyond the strike: above it, or for minima below.
struct Contract {
  std::string name;
  std::size_t station = 0;
  double strike = 0;
  double amount = absent;  ///< A flat payout; or else
  double rate = absent;    ///< so much for each unit beyond the strike,
  double limit = absent;   ///< as far as this value of the extreme, if there is one.

  /// `sign` is the model's.
  [[nodiscard]] double payout(double value, double sign) const;
  /// From the GEV, without simulation.
  [[nodiscard]] double expected(const Model& model, double year) const;
};

struct Moments {
  std::vector<double> mean;
  Matrix covariance;
  /// (k, j): contract k's part of 2 Cov(L_j, L_k), when each event's part is split by the two losses in that event.
  Matrix event_share;
};

/// Mango's setting: independent events that each happen at most once. `losses` is [event][contract].
Moments moments_of_events(std::span<const double> probabilities, const Matrix& losses);

/// The return periods at which the portfolio's payout is reported.
inline constexpr std::array<double, 7> payout_periods{5, 10, 20, 50, 100, 200, 1000};

struct Payouts {
  Moments moments;
  std::vector<Moments> batches;  ///< Of independent parts of the simulation, whose spread gives standard errors.
  std::vector<double> total_quantiles;
  std::vector<double> total_tail_means;
};

/// Adds every simulated value to the digest.
Payouts simulate_payouts(Machine& machine, const Model& model, const Simulation& simulation, Scenario scenario,
                         const std::vector<Contract>& contracts, Digest& digest, const Progress& progress);

}  // namespace granary::weather

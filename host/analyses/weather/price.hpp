#pragma once

#include "host/analyses/weather/payouts.hpp"

namespace granary::weather {

/// The load per unit of variance, and per unit of standard deviation. One that is absent is set so that both give the
/// whole portfolio the same load.
struct Multipliers {
  double variance = absent;
  double surplus = absent;
};

/// Mango's, which serves where neither multiplier is given.
inline constexpr double default_surplus_multiplier = 0.33;

/// Results of kind "weather_price". Contracts are built up in the order given.
Result price_contracts(Machine& machine, const Model& model, const Simulation& simulation,
                       const std::vector<Contract>& contracts, Multipliers multipliers, Notes& notes,
                       const Progress& progress = {});
Result price_moments(const std::vector<std::string>& names, const Moments& moments, Multipliers multipliers,
                     Notes& notes);

}  // namespace granary::weather

#pragma once

#include "host/analyses/weather/seasons.hpp"

namespace granary::weather {

/// A season in which at least so many of some stations reach their thresholds: at or above, or for minima at or below.
struct JointEvent {
  std::string name;
  std::vector<std::size_t> stations;
  std::vector<double> thresholds;
  std::size_t at_least = 1;
};

/// One, half and all of the stations at their own 10-year and 100-year levels.
std::vector<JointEvent> default_events(const Model& model, double year);

/// P(exactly k of these independent things happen), for k from 0.
std::vector<double> count_distribution(std::span<const double> chances);

/// A result of kind "weather_events", which holds the first `catalogue` seasons.
Result simulate_events(Machine& machine, const Model& model, const Simulation& simulation,
                       const std::vector<JointEvent>& events, u64 catalogue, const Progress& progress = {});

}  // namespace granary::weather

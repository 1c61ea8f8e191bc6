#pragma once

#include "host/analyses/weather/model.hpp"

namespace granary::weather {

/// Seasons are simulated in records of this many, which share their parameters.
inline constexpr u32 record_seasons = 128;

struct Simulation {
  u64 seasons = 0;
  u64 seed = 1;
  double year = absent;  ///< At which trends are taken.
};

/// Records the number of seasons, the seed and the year in a result.
void describe_simulation(const Simulation& simulation, Result& result);

enum class Scenario {
  fitted,
  independent,  ///< The same margins, with no dependence between stations.
  uncertain     ///< Each record under parameters of its own, drawn from the fit's uncertainty.
};

/// The parameters of one record of the uncertain scenario. Every estimate moves by the sum of its years' influences,
/// each times a standard normal that all estimates share, so that their errors are dependent as the stations are.
struct ParameterDraw {
  std::vector<Margin> margins;
  Parameters dependence;
};
ParameterDraw draw_parameters(const Model& model, double typical_distance, u64 seed, u32 record);

/// Takes whole records but for the last, in order, as [season][station].
using SeasonConsumer = std::function<void(u64 first_season, std::span<const float> values)>;

/// Simulates seasons in real units. A season does not depend on how many are asked for.
void simulate_seasons(Machine& machine, const Model& model, const Simulation& simulation, Scenario scenario,
                      const SeasonConsumer& consume);

}  // namespace granary::weather

#pragma once

#include <cmath>
#include <optional>

#include "host/analyses/weather/abc.hpp"
#include "host/analyses/weather/margins.hpp"
#include "host/analyses/weather/stations.hpp"
#include "host/base/results/result.hpp"

namespace granary::weather {

/// All that simulation needs, whether fitted or given.
struct Model {
  Stations stations;
  Record record;  ///< Empty for a model that was given.
  bool minima = false;
  std::string units;
  double centre_year = absent;  ///< Time 0 of the trends; absent without trends.
  std::vector<Margin> margins;
  Dependence dependence;

  /// The uncertainty of a fit: each year's influence, and for an ABC fit the posterior in place of the dependence's.
  std::vector<std::vector<Margin::Coordinates>> margin_influence;  ///< [station][year].
  std::vector<Parameters> dependence_influence;
  std::optional<Posterior> posterior;

  /// Turns an observed value to the scale of the GEV, and back.
  [[nodiscard]] double sign() const { return minima ? -1 : 1; }
  [[nodiscard]] double time_of(double year) const { return std::isnan(centre_year) ? 0 : year - centre_year; }
  /// The value that a station reaches once in `period` seasons.
  [[nodiscard]] double return_level(std::size_t station, double period, double year) const;
  /// The chance that a season is beyond a value: above it, or for minima below.
  [[nodiscard]] double chance_beyond(std::size_t station, double value, double year) const;
};

/// Adds the group "model" to a result, and reads it back exactly.
void store_model(const Model& model, Result& result);
Model load_model(const Result& result);

}  // namespace granary::weather

#pragma once

#include "host/analyses/weather/model.hpp"
#include "host/analyses/weather/pairwise.hpp"

namespace granary::weather {

/// A station needs this many years.
inline constexpr std::size_t least_station_years = 10;

struct FitRequest {
  std::vector<Dependence> candidates;  ///< Parameters that are not absent are held.
  bool rank_margins = true;            ///< What the pairwise fit sees. GEVs are fitted either way.
  bool trend = false;
  double max_distance = infinity;
  std::optional<AbcOptions> abc;
  u64 seed = 1;
};

struct Fit {
  Model model;
  FitRequest options;  ///< With the prior and the number of triplets and groups as used.
  std::vector<MarginFit> margins;
  std::vector<PairwiseFit> candidates;  ///< The best first.
  std::vector<StationPair> pairs;
  std::vector<double> empirical;  ///< Each pair's extremal coefficient.
  double loglik = absent;         ///< Pairwise, at the model's parameters.
  Parameters se = no_parameters;  ///< Sandwich errors, or posterior deviations.
};

/// The middle of the record if there are trends.
double centre_year_of(const Record& record, const FitRequest& options);

/// Fits the margins and every candidate, and takes the one of least CLIC. ABC then estimates that one's parameters.
/// `observed` has stations and a record.
Fit fit_model(Machine& machine, Model observed, const FitRequest& options, Notes& notes, const Progress& progress = {});

/// A result of kind "weather_fit".
Result fit_result(const Fit& fit);

}  // namespace granary::weather

#pragma once

#include "granary/options.hpp"

/// Spatial weather extremes. docs/weather.md describes the models, the keys and the results.
namespace granary {

/// A record and how to fit it, or a process that is given in full.
struct WeatherFitOptions : ReadingOptions, Compute, OutputOptions {
  Data config;                   ///< TOML settings. Members that are set replace their keys.
  std::vector<std::string> set;  ///< Each is "table.key=value".

  Data maxima;
  Data minima;
  Data stations;
  std::vector<std::string> column;  ///< Each is "role=name".
  std::optional<std::string> units;
  std::optional<int> first_year;
  std::optional<int> last_year;

  std::optional<std::string> model;
  std::optional<std::string> correlation;
  std::optional<std::string> margins;
  bool trend = false;
  std::optional<double> max_distance;
  std::optional<double> range;
  std::optional<double> smooth;
  std::optional<double> dof;

  std::optional<std::string> method;
  std::optional<int> draws;
  std::optional<int> keep;
  std::optional<int> groups;
  std::optional<int> triplets;
  std::vector<double> prior_range;  ///< These three are each the lower end and the upper.
  std::vector<double> prior_smooth;
  std::vector<double> prior_dof;
  std::optional<std::uint64_t> seed;
};

/// granary weather fit: fits GEV margins and a max-stable process.
Result fit_weather(const WeatherFitOptions& options, const Caller& caller = {});

/// Seasons to simulate, under a model that is fitted first or taken from `fit`.
struct WeatherSeasonsOptions : WeatherFitOptions {
  ResultInput fit;  ///< An earlier weather result.
  std::optional<std::uint64_t> paths;
  std::optional<int> year;
};

struct WeatherEventsOptions : WeatherSeasonsOptions {
  std::optional<std::uint64_t> catalogue;
  std::vector<double> threshold;  ///< One for all of the event's stations, or one for each.
  std::optional<double> return_period;
  std::optional<int> at_least;
  std::vector<std::string> at;
};

/// granary weather events: a catalogue of seasons, and the return periods of joint events.
Result simulate_weather(const WeatherEventsOptions& options, const Caller& caller = {});

struct WeatherPriceOptions : WeatherSeasonsOptions {
  Data contracts;
  Data event_losses;  ///< In place of a model and contracts.
  std::optional<double> surplus_multiplier;
  std::optional<double> variance_multiplier;
};

/// granary weather price: prices a portfolio of contracts, with risk loads.
Result price_weather(const WeatherPriceOptions& options, const Caller& caller = {});

}  // namespace granary

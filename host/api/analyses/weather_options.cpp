#include "host/api/analyses/weather_options.hpp"

#include "host/api/analyses/settings_input.hpp"

namespace granary::api {
namespace {

void declare_seasons(OptionList& list, WeatherSeasonsOptions& options) {
  list.add("--year", "Y", options.year, "The year at which trends are taken (default: the one after the record)")
      .sets("simulation.year");
  list.add("--fit", "FILE.h5", options.fit, "Take the model from an earlier weather result");
  declare_weather_fit(list, options);
}

}  // namespace

void declare_weather_fit(OptionList& list, WeatherFitOptions& options) {
  list.add("config", "CONFIG.toml", options.config, "Settings; options take their place");
  list.add("--maxima", "FILE", options.maxima,
           "Seasonal maxima: a column for each station, or rows of year, station and value")
      .sets("data.maxima");
  list.add("--minima", "FILE", options.minima, "Seasonal minima, in their place").sets("data.minima");
  list.add("--stations", "FILE", options.stations, "Each station's lon and lat, or x_km and y_km")
      .sets("data.stations");
  list.add("--units", "TEXT", options.units, "The units of the values, for labels").sets("data.units");
  list.add("--first-year", "Y", options.first_year, "Leave out earlier years").sets("data.first_year");
  list.add("--last-year", "Y", options.last_year, "Leave out later years").sets("data.last_year");
  list.add("--model", "NAME", options.model, "schlather, brown-resnick or extremal-t (default: the best by CLIC)")
      .sets("fit.model");
  list.add("--correlation", "NAME", options.correlation, "matern, powexp or cauchy (default: the best by CLIC)")
      .sets("fit.correlation");
  list.add("--margins", "NAME", options.margins, "What the pairwise fit sees: rank (default) or gev")
      .sets("fit.margins");
  list.add("--max-distance", "KM", options.max_distance, "Leave farther pairs out of the pairwise likelihood")
      .sets("fit.max_distance");
  list.add("--range", "KM", options.range, "Hold the range at this value").sets("fit.range");
  list.add("--smooth", "S", options.smooth, "Hold the smoothness").sets("fit.smooth");
  list.add("--dof", "NU", options.dof, "Hold extremal-t's degrees of freedom").sets("fit.dof");
  list.add("--method", "NAME", options.method, "pairwise (default), abc or adaptive-abc").sets("fit.method");
  list.add("--draws", "N", options.draws, "ABC: draws in each stage (default 100,000)").sets("fit.draws");
  list.add("--keep", "N", options.keep, "ABC: the closest draws to keep (default: 1%, from 10 to 500)")
      .sets("fit.keep");
  list.add("--groups", "N", options.groups, "ABC: groups of like triangles (default 100)").sets("fit.groups");
  list.add("--triplets", "N", options.triplets, "ABC: the most triplets to use (default 4,000)").sets("fit.triplets");
  list.add("--prior-range", "LOW,HIGH", options.prior_range, "ABC: the ends of the range's log-uniform prior, in km")
      .in_one_word()
      .sets("fit.prior_range");
  list.add("--prior-smooth", "LOW,HIGH", options.prior_smooth, "ABC: the ends of the smoothness's uniform prior")
      .in_one_word()
      .sets("fit.prior_smooth");
  list.add("--prior-dof", "LOW,HIGH", options.prior_dof, "ABC: the ends of the degrees of freedom's log-uniform prior")
      .in_one_word()
      .sets("fit.prior_dof");
  list.add("--seed", "N", options.seed, "The random seed (default 1)").sets("simulation.seed");
  list.flag("--trend", options.trend, "Let each GEV's location change linearly with the year").sets("fit.trend");
  list.add("--column", "ROLE=NAME", options.column, "Name the column of station, year, value, lon, lat, x_km or y_km");
  declare_reading_keys(list, options);
  declare_set(list, options.set);
  declare_compute(list, options);
  declare_output(list, options);
}

void declare_weather_events(OptionList& list, WeatherEventsOptions& options) {
  list.add("--threshold", "X[,X]", options.threshold, "An event: stations reach this value, or each its own")
      .in_one_word();
  list.add("--paths", "N", options.paths, "Seasons to simulate (default 100,000)").sets("simulation.paths");
  list.add("--catalogue", "N", options.catalogue, "Seasons to keep in the result (default: all, up to 64 MB)")
      .sets("simulation.catalogue");
  list.add("--return-period", "YEARS", options.return_period,
           "An event: stations reach their own level of this return period")
      .sets("event.return_period");
  list.add("--at-least", "N", options.at_least, "The stations that the event takes (default: all that it names)")
      .sets("event.at_least");
  list.add("--at", "NAME[,NAME]", options.at, "The event's stations (default: all)")
      .in_one_word()
      .sets("event.stations");
  declare_seasons(list, options);
}

void declare_weather_price(OptionList& list, WeatherPriceOptions& options) {
  list.add("--contracts", "FILE", options.contracts, "A table of name, station, strike, and amount or rate and limit")
      .sets("pricing.contracts");
  list.add("--event-losses", "FILE", options.event_losses,
           "In place of a model: independent events, with a probability and each contract's loss")
      .sets("pricing.event_losses");
  list.add("--surplus-multiplier", "Z", options.surplus_multiplier,
           "The load per unit of standard deviation (default 0.33)")
      .sets("pricing.surplus_multiplier");
  list.add("--variance-multiplier", "LAMBDA", options.variance_multiplier,
           "The load per unit of variance (default: the same load for the portfolio)")
      .sets("pricing.variance_multiplier");
  list.add("--paths", "N", options.paths, "Seasons to simulate in each scenario (default 1,000,000)")
      .sets("simulation.paths");
  declare_seasons(list, options);
}

}  // namespace granary::api

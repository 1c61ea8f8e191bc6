#pragma once

#include "host/analyses/weather/events.hpp"
#include "host/analyses/weather/fit.hpp"
#include "host/analyses/weather/price.hpp"
#include "host/analyses/weather/read.hpp"
#include "host/base/settings/simulation_table.hpp"

/// The tables of a weather config, which docs/weather.md lists.
namespace granary::weather {

/// Rejects every unknown table and key, whichever command is run.
void check_keys(const Setting& config);

SimulationTable simulation_table(const Setting& config);

/// [data]: stations with a record; or without one, a model whose dependence [fit] gives in full.
Model data_from(const Setting& config, const std::vector<std::string>& columns, Notes& notes);
FitRequest fit_options_from(const Setting& config, const Stations& stations, Notes& notes);

/// [simulation]. The year defaults to the one after the record.
Simulation simulation_from(const Setting& config, const Model& model, u64 default_seasons, Notes& notes);
u64 catalogue_from(const Setting& config, const Simulation& simulation, std::size_t stations, Notes& notes);

/// An [[event]]. Its thresholds are left empty if they are return levels, which wait for the fit.
struct EventTerms {
  JointEvent event;
  double return_period = absent;
};
std::vector<EventTerms> events_from(const Setting& config, const Model& model);
std::vector<JointEvent> resolve_events(const std::vector<EventTerms>& terms, const Model& model, double year);

/// The rows of the file that [pricing] names, and then each [[contract]].
std::vector<Contract> contracts_from(const Setting& config, const Model& model, Notes& notes);
Multipliers multipliers_from(const Setting& config);

}  // namespace granary::weather

#include "host/analyses/weather/run.hpp"

#include <algorithm>

#include "host/analyses/weather/config.hpp"
#include "host/base/core/fail.hpp"
#include "host/base/core/words.hpp"
#include "host/base/results/stored_notes.hpp"
#include "host/base/settings/reading_keys.hpp"

namespace granary::weather {
namespace {

constexpr u64 default_event_seasons = 100'000;
constexpr u64 default_price_seasons = 1'000'000;

/// A model as it was read. One that comes from a record has still to be fitted.
struct ModelInput {
  Model model;
  std::optional<FitRequest> fitting;
};

Model stored_model(const Result& stored, const Request& request, Notes& notes) {
  if (!stored.has("kind") || !stored.text("kind").starts_with("weather") || !stored.has("model"))
    reject("--fit {}: this result holds no weather model", request.stored_name);
  Model model = load_model(stored);
  if (stored.text("kind") == "weather_fit")
    for (const Note& note : stored_notes(stored))
      if (note.warning) notes.warn("from the fit: {}", note.text);
  if (request.config.find("data") != nullptr || request.config.find("fit") != nullptr)
    notes.inform("the model comes from {}, not from the config's [data] and [fit]", request.stored_name);
  return model;
}

ModelInput read_model_input(const Request& request, Notes& notes) {
  if (request.stored) return {stored_model(*request.stored, request, notes)};
  ModelInput input{data_from(request.config, request.columns, notes)};
  if (input.model.record.years.empty()) return input;
  input.fitting = fit_options_from(request.config, input.model.stations, notes);
  input.model.centre_year = centre_year_of(input.model.record, *input.fitting);
  return input;
}

Model finished_model(const ModelInput& input, Machine& machine, Notes& notes, const Progress& progress) {
  return input.fitting ? fit_model(machine, input.model, *input.fitting, notes, progress).model : input.model;
}

Result price_event_losses(const Setting& file, const Request& request, Multipliers multipliers, Notes& notes) {
  const Setting& config = request.config;
  const Setting& data = config.table("data");
  const std::vector<std::string> reading_keys = with_reading_keys();
  const bool only_reading =
      config.find("data") != nullptr && std::ranges::all_of(data.items(), [&](const Setting& entry) {
        return std::ranges::count(reading_keys, entry.key()) > 0;
      });
  const std::size_t tables_allowed = only_reading ? 2 : 1;  // [pricing], and a [data] that says only how to read.
  if (config.items().size() > tables_allowed || config.table("pricing").find("contracts") != nullptr || request.stored)
    file.reject("a table of event losses is priced alone, with no model, simulation or contracts");
  if (!request.columns.empty()) notes.warn("--column has no effect with --event-losses");
  const EventLosses table = read_event_losses(file.data(), reading_options_in(data), notes);
  return price_moments(table.contracts, moments_of_events(table.probabilities, table.losses), multipliers, notes);
}

void note_rare_events(const Result& result, u64 seasons, Notes& notes) {
  const std::vector<double> probabilities = result.numbers("probability");
  std::vector<std::string> rare;
  for (std::size_t i = 0; i < probabilities.size(); ++i)
    if (std::round(probabilities[i] * seasons) < 10) rare.push_back("'" + result.values<std::string>("event")[i] + "'");
  if (!rare.empty())
    notes.warn(
        "fewer than 10 of the {} seasons had {}, so the probability and its error say little, and 0 means only under "
        "about {:.1g}; raise --paths",
        format_count(seasons), join(rare, 5), 3.0 / seasons);
}

}  // namespace

Result run_fit(const Request& request, Machine& machine, Notes& notes, const Progress& progress) {
  const Setting& data = request.config.table("data");
  if (data.find("maxima") == nullptr && data.find("minima") == nullptr)
    reject("give the record to fit with --maxima FILE or --minima FILE");
  const ModelInput input = read_model_input(request, notes);
  if (!input.fitting) reject("there is no record to fit; give --maxima or --minima");
  return fit_result(fit_model(machine, input.model, *input.fitting, notes, progress));
}

Result run_events(const Request& request, Machine& machine, Notes& notes, const Progress& progress) {
  const Setting& config = request.config;
  const ModelInput input = read_model_input(request, notes);
  const Simulation simulation = simulation_from(config, input.model, default_event_seasons, notes);
  const std::vector<EventTerms> terms = events_from(config, input.model);
  if (!request.keep_catalogue && config.table("simulation").find("catalogue") != nullptr)
    notes.warn("no catalogue is kept, since no file is written; give -o FILE");
  const u64 catalogue =
      request.keep_catalogue ? catalogue_from(config, simulation, input.model.stations.size(), notes) : 0;
  const Model model = finished_model(input, machine, notes, progress);
  const std::vector<JointEvent> events = resolve_events(terms, model, simulation.year);
  Result result = simulate_events(machine, model, simulation, events, catalogue, progress);
  note_rare_events(result, simulation.seasons, notes);
  return result;
}

Result run_price(const Request& request, Machine& machine, Notes& notes, const Progress& progress) {
  const Setting& config = request.config;
  const Multipliers multipliers = multipliers_from(config);
  if (const Setting* file = config.table("pricing").find("event_losses"))
    return price_event_losses(*file, request, multipliers, notes);
  const ModelInput input = read_model_input(request, notes);
  const Simulation simulation = simulation_from(config, input.model, default_price_seasons, notes);
  const std::vector<Contract> contracts = contracts_from(config, input.model, notes);
  const Model model = finished_model(input, machine, notes, progress);
  return price_contracts(machine, model, simulation, contracts, multipliers, notes, progress);
}

}  // namespace granary::weather

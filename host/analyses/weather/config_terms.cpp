#include <algorithm>
#include <numeric>

#include "host/analyses/weather/config.hpp"
#include "host/base/core/fail.hpp"
#include "host/base/core/words.hpp"
#include "host/base/settings/reading_keys.hpp"

namespace granary::weather {
namespace {

// A station's number may be written without quotes.
std::size_t station_from(const Setting& name, const Stations& stations) {
  return find_station(stations, name.kind() == Setting::Kind::integer ? name.written() : name.text(), name.place());
}

std::vector<std::size_t> event_stations(const Setting& table, const Stations& stations) {
  std::vector<std::size_t> chosen;
  const Setting* names = table.find("stations");
  if (names == nullptr) {
    chosen.resize(stations.size());
    std::iota(chosen.begin(), chosen.end(), 0);
    return chosen;
  }
  for (const Setting& name : names->items()) {
    chosen.push_back(station_from(name, stations));
    if (std::ranges::count(chosen, chosen.back()) > 1) name.reject(fmt::format("{} is named twice", name.written()));
  }
  if (chosen.empty()) names->reject("name a station, or leave the key out for all of them");
  return chosen;
}

EventTerms event_from(const Setting& table, const Model& model) {
  // In steps: GCC 12 destroys the members of a nested aggregate twice if a later initialiser throws.
  EventTerms terms;
  JointEvent& event = terms.event;
  event.stations = event_stations(table, model.stations);
  terms.return_period = table.number_or("return_period", absent, {1, 1e9});
  const auto count = static_cast<i64>(event.stations.size());
  event.at_least = table.integer_or("at_least", count, 1, count);
  const Setting* threshold = table.find("threshold");
  if ((threshold == nullptr) == std::isnan(terms.return_period))
    table.reject("give either a threshold or a return_period");
  std::string level = fmt::format("{}-year level", terms.return_period);
  if (threshold != nullptr) {
    const bool each = threshold->kind() == Setting::Kind::list;
    event.thresholds = each ? threshold->numbers() : std::vector(count, threshold->number());
    if (std::ssize(event.thresholds) != count)
      threshold->reject(fmt::format("give one number, or one for each of the {} stations", count));
    level = each ? "own threshold" : fmt::format("{} or {}", event.thresholds[0], model.minima ? "less" : "more");
  }
  event.name = table.text_or("name", fmt::format("{} at {} of {}", level, event.at_least, count));
  return terms;
}

}  // namespace

Simulation simulation_from(const Setting& config, const Model& model, u64 default_seasons, Notes& notes) {
  constexpr i64 most_seasons = 100'000'000'000;  // Records of seasons are numbered in 32 bits.
  const SimulationTable shared = simulation_table(config);
  const Setting& table = shared.keys();
  Simulation simulation{shared.paths(default_seasons, most_seasons), shared.seed()};
  if (std::isnan(model.centre_year)) {
    if (table.find("year") != nullptr) table.at("year").reject("applies only to margins with a trend");
    return simulation;
  }
  simulation.year = table.integer_or("year", std::lround(model.record.years.back()) + 1, 0, 9999);
  if (table.find("year") == nullptr)
    notes.inform("trends are taken at {}, the year after the record; --year sets it", simulation.year);
  return simulation;
}

u64 catalogue_from(const Setting& config, const Simulation& simulation, std::size_t stations, Notes& notes) {
  constexpr i64 usual_values = 1 << 24;  // 64 MB of floats.
  constexpr i64 most_values = 1 << 29;   // 2 GB.
  const SimulationTable shared = simulation_table(config);
  const Setting& table = shared.keys();
  const u64 asked = table.integer_or("catalogue", usual_values / stations, 0, most_values / stations);
  const u64 kept = std::min(asked, simulation.seasons);
  if (table.find("catalogue") == nullptr && kept < simulation.seasons)
    notes.inform(
        "the catalogue keeps the first {} seasons, and events are counted over all; --catalogue sets the number",
        format_count(kept));
  return kept;
}

std::vector<EventTerms> events_from(const Setting& config, const Model& model) {
  std::vector<EventTerms> all;
  for (const Setting& table : config.tables("event")) {
    EventTerms terms = event_from(table, model);
    if (std::ranges::any_of(all, [&](const EventTerms& other) { return other.event.name == terms.event.name; }))
      table.reject(fmt::format("another event is called '{}'; give each a name of its own", terms.event.name));
    all.push_back(std::move(terms));
  }
  return all;
}

std::vector<JointEvent> resolve_events(const std::vector<EventTerms>& terms, const Model& model, double year) {
  if (terms.empty()) return default_events(model, year);
  std::vector<JointEvent> events;
  for (const EventTerms& one : terms) {
    JointEvent& event = events.emplace_back(one.event);
    if (std::isnan(one.return_period)) continue;
    for (const std::size_t station : event.stations)
      event.thresholds.push_back(model.return_level(station, one.return_period, year));
  }
  return events;
}

std::vector<Contract> contracts_from(const Setting& config, const Model& model, Notes& notes) {
  std::vector<Contract> contracts;
  if (const Setting* file = config.table("pricing").find("contracts"))
    read_contracts(file->data(), reading_options_in(config.table("data")), model, contracts, notes);
  for (const Setting& table : config.tables("contract"))
    add_contract(
        contracts,
        {table.text_or("name", ""), station_from(table.at("station"), model.stations), table.at("strike").number(),
         table.number_or("amount", absent), table.number_or("rate", absent), table.number_or("limit", absent)},
        model, table.place());
  if (contracts.empty())
    reject("there is nothing to price: give --contracts FILE, or a config with [[contract]] tables");
  return contracts;
}

Multipliers multipliers_from(const Setting& config) {
  const Setting& table = config.table("pricing");
  return {table.number_or("variance_multiplier", absent, non_negative),
          table.number_or("surplus_multiplier", absent, non_negative)};
}

}  // namespace granary::weather

#include <algorithm>
#include <list>

#include "host/analyses/weather/config.hpp"
#include "host/analyses/weather/summary.hpp"
#include "host/base/core/fail.hpp"
#include "host/base/core/words.hpp"
#include "host/base/results/json.hpp"
#include "host/base/results/stored_notes.hpp"
#include "host/cli/compute.hpp"
#include "host/cli/output.hpp"

namespace granary::cli {
namespace {

/// An option that sets a key of the config. Its name is the key's, with dashes.
struct KeyOption {
  std::string table;
  std::string key;
  std::string placeholder;
  std::string help;
  std::optional<std::string> word;

  [[nodiscard]] std::string name() const {
    std::string dashed = "--" + key;
    std::ranges::replace(dashed, '_', '-');
    return dashed;
  }
  [[nodiscard]] std::string toml() const {
    if (placeholder == "FILE" || placeholder == "TEXT") return toml_string(*word);
    return placeholder == "LOW,HIGH" ? "[" + *word + "]" : *word;
  }
};

struct WeatherArguments {
  std::filesystem::path config;
  std::filesystem::path fit;
  std::list<KeyOption> keys;
  bool trend = false;
  std::vector<std::string> columns;
  std::vector<std::string> overrides;
  std::optional<std::string> at;
  Compute compute;
  OutputOptions output;
};

// The options of an event make one, in place of the config's.
void assign_event(const WeatherArguments& arguments, Setting& config) {
  std::vector<std::string> entries;
  for (const KeyOption& option : arguments.keys)
    if (option.word && option.table == "event") entries.push_back(option.key + "=" + *option.word);
  if (arguments.at) {
    std::vector<std::string> names = split(*arguments.at, ',');
    for (std::string& name : names) name = toml_string(name);
    entries.push_back("stations=[" + join(names) + "]");
  }
  if (!entries.empty()) config.assign("event=[{" + join(entries) + "}]", "the options");
}

Setting weather_config(const WeatherArguments& arguments, Notes& notes) {
  if (arguments.config.extension() == ".h5") reject("{}: a stored fit is given with --fit", arguments.config.string());
  Setting config =
      arguments.config.empty() ? Setting::parse("", "the command line") : Setting::load(arguments.config, {}, notes);
  const Setting before = config;
  for (const KeyOption& option : arguments.keys)
    if (option.word && option.table != "event")
      config.assign(option.table + "." + option.key + "=" + option.toml(), option.name() + " sets");
  if (arguments.trend) config.assign("fit.trend=true", "--trend sets");
  assign_event(arguments, config);
  for (const std::string& assignment : arguments.overrides) config.assign(assignment);
  weather::check_keys(config);
  for (const char* table : {"data", "fit"})
    if (!arguments.fit.empty() && config.table(table).written() != before.table(table).written())
      reject("--fit takes the model as it was stored, so no option may change its {}", table);
  return config;
}

/// What the three commands share. All input is checked before the fit, which may take long.
class WeatherRun {
 public:
  explicit WeatherRun(const WeatherArguments& arguments)
      : output(arguments.output),
        config(weather_config(arguments, output.notes())),
        machine(arguments.compute, output.notes()),
        arguments_(arguments) {}

  void read_model() {
    if (!arguments_.fit.empty()) return read_stored();
    model = weather::data_from(config, arguments_.columns, output.notes());
    if (model.record.years.empty()) return;
    options_ = weather::fit_options_from(config, model.stations, output.notes());
    model.centre_year = weather::centre_year_of(model.record, *options_);
  }

  weather::Fit fit() {
    if (!options_) reject("there is no record to fit; give --maxima or --minima");
    return weather::fit_model(machine, model, *options_, output.notes(), progress);
  }

  void fit_if_needed() {
    if (options_) model = fit().model;
  }

  void deliver(Result result) {
    bar_.clear();
    describe_machine(machine, result);
    output.deliver(result, weather::summary_json(result), weather::summary_text(result));
  }

  Output output;
  Setting config;
  Machine machine;
  weather::Model model;
  Progress progress = [this](const std::string& what, double done, double total) { bar_.show(what, done, total); };

 private:
  void read_stored() {
    const Result stored = read_result(arguments_.fit);
    if (!stored.text("kind").starts_with("weather") || !stored.has("model"))
      reject("--fit {}: this result holds no weather model", arguments_.fit.string());
    model = weather::load_model(stored);
    if (stored.text("kind") == "weather_fit")
      for (const Note& note : stored_notes(stored))
        if (note.warning) output.notes().warn("from the fit: {}", note.text);
    if (config.find("data") != nullptr || config.find("fit") != nullptr)
      output.notes().inform("the model comes from {}, not from the config's [data] and [fit]", arguments_.fit.string());
  }

  const WeatherArguments& arguments_;
  std::optional<weather::FitRequest> options_;
  ProgressBar bar_;
};

void fit_weather(const WeatherArguments& arguments) {
  WeatherRun run(arguments);
  const Setting& data = run.config.table("data");
  if (data.find("maxima") == nullptr && data.find("minima") == nullptr)
    reject("give the record to fit with --maxima FILE or --minima FILE");
  run.read_model();
  run.deliver(weather::fit_result(run.fit()));
}

void simulate_weather(const WeatherArguments& arguments) {
  WeatherRun run(arguments);
  run.read_model();
  Notes& notes = run.output.notes();
  const auto simulation = weather::simulation_from(run.config, run.model, 100'000, notes);
  const auto terms = weather::events_from(run.config, run.model);
  const u64 catalogue = arguments.output.file.empty()
                            ? 0
                            : weather::catalogue_from(run.config, simulation, run.model.stations.size(), notes);
  run.fit_if_needed();
  run.deliver(weather::simulate_events(run.machine, run.model, simulation,
                                       weather::resolve_events(terms, run.model, simulation.year), catalogue,
                                       run.progress));
}

void price_weather(const WeatherArguments& arguments) {
  WeatherRun run(arguments);
  Notes& notes = run.output.notes();
  const weather::Multipliers multipliers = weather::multipliers_from(run.config);
  const Setting& pricing = run.config.table("pricing");
  if (const Setting* file = pricing.find("event_losses")) {
    if (run.config.items().size() > 1 || pricing.find("contracts") != nullptr || !arguments.fit.empty())
      file->reject("a table of event losses is priced alone, with no model, simulation or contracts");
    const weather::EventLosses table = weather::read_event_losses(file->path(), notes);
    return run.deliver(weather::price_moments(
        table.contracts, weather::moments_of_events(table.probabilities, table.losses), multipliers, notes));
  }
  run.read_model();
  const auto simulation = weather::simulation_from(run.config, run.model, 1'000'000, notes);
  const auto contracts = weather::contracts_from(run.config, run.model, notes);
  run.fit_if_needed();
  run.deliver(
      weather::price_contracts(run.machine, run.model, simulation, contracts, multipliers, notes, run.progress));
}

std::vector<KeyOption> model_options() {
  return {{"data", "maxima", "FILE", "Seasonal maxima: a column for each station, or rows of year, station and value"},
          {"data", "minima", "FILE", "Seasonal minima, in their place"},
          {"data", "stations", "FILE", "Each station's lon and lat, or x_km and y_km"},
          {"data", "units", "TEXT", "The units of the values, for labels"},
          {"data", "first_year", "Y", "Leave out earlier years"},
          {"data", "last_year", "Y", "Leave out later years"},
          {"fit", "model", "NAME", "schlather, brown-resnick or extremal-t (default: the best by CLIC)"},
          {"fit", "correlation", "NAME", "matern, powexp or cauchy (default: the best by CLIC)"},
          {"fit", "margins", "NAME", "What the pairwise fit sees: rank (default) or gev"},
          {"fit", "max_distance", "KM", "Leave farther pairs out of the pairwise likelihood"},
          {"fit", "range", "KM", "Hold the range at this value"},
          {"fit", "smooth", "S", "Hold the smoothness"},
          {"fit", "dof", "NU", "Hold extremal-t's degrees of freedom"},
          {"fit", "method", "NAME", "pairwise (default), abc or adaptive-abc"},
          {"fit", "draws", "N", "ABC: draws in each stage (default 100,000)"},
          {"fit", "keep", "N", "ABC: the closest draws to keep (default: 1%, from 10 to 500)"},
          {"fit", "groups", "N", "ABC: groups of like triangles (default 100)"},
          {"fit", "triplets", "N", "ABC: the most triplets to use (default 4,000)"},
          {"fit", "prior_range", "LOW,HIGH", "ABC: the ends of the range's log-uniform prior, in km"},
          {"fit", "prior_smooth", "LOW,HIGH", "ABC: the ends of the smoothness's uniform prior"},
          {"fit", "prior_dof", "LOW,HIGH", "ABC: the ends of the degrees of freedom's log-uniform prior"},
          {"simulation", "seed", "N", "The random seed (default 1)"}};
}

WeatherArguments& add_weather_options(Command command, void (*run)(const WeatherArguments&),
                                      const std::vector<KeyOption>& own) {
  WeatherArguments& arguments = command.action(run);
  command.option("config", "CONFIG.toml", arguments.config, "Settings; options take their place");
  for (const std::vector<KeyOption>& options : {own, model_options()})
    for (const KeyOption& option : options) {
      KeyOption& kept = arguments.keys.emplace_back(option);
      command.option(kept.name(), kept.placeholder, kept.word, kept.help);
    }
  command.flag("--trend", arguments.trend, "Let each GEV's location change linearly with the year");
  command.option("--column", "ROLE=NAME", arguments.columns,
                 "Name the column of station, year, value, lon, lat, x_km or y_km");
  command.option("--set", "TABLE.KEY=VALUE", arguments.overrides, "Override a setting");
  if (run != fit_weather)
    command.option("--fit", "FILE.h5", arguments.fit, "Take the model from an earlier weather result");
  add_compute_options(command, arguments.compute);
  add_output_options(command, arguments.output);
  return arguments;
}

}  // namespace

void add_weather(Command program) {
  Command weather =
      program.subcommand("weather", "Fit spatial weather extremes, simulate rare events and price contracts",
                         "granary weather price configs/weather.toml -o price.h5");
  const KeyOption year{"simulation", "year", "Y",
                       "The year at which trends are taken (default: the one after the record)"};
  add_weather_options(weather.subcommand("fit", "Fit GEV margins and a max-stable process",
                                         "granary weather fit --maxima maxima.csv --stations stations.csv -o fit.h5"),
                      fit_weather, {});
  Command events =
      weather.subcommand("events", "Simulate a catalogue of seasons, and the return periods of joint events",
                         "granary weather events --fit fit.h5 --threshold 105 --at-least 10 -o events.h5");
  WeatherArguments& arguments = add_weather_options(
      events, simulate_weather,
      {{"simulation", "paths", "N", "Seasons to simulate (default 100,000)"},
       {"simulation", "catalogue", "N", "Seasons to keep in the result (default: all, up to 64 MB)"},
       year,
       {"event", "threshold", "X", "An event: stations reach this value"},
       {"event", "return_period", "YEARS", "An event: stations reach their own level of this return period"},
       {"event", "at_least", "N", "The stations that the event takes (default: all that it names)"}});
  events.option("--at", "NAME[,NAME]", arguments.at, "The event's stations (default: all)");
  add_weather_options(
      weather.subcommand("price", "Price a portfolio of weather contracts, with risk loads",
                         "granary weather price --fit fit.h5 --contracts contracts.csv -o price.h5"),
      price_weather,
      {{"pricing", "contracts", "FILE", "A table of name, station, strike, and amount or rate and limit"},
       {"pricing", "event_losses", "FILE",
        "In place of a model: independent events, with a probability and each contract's loss"},
       {"pricing", "surplus_multiplier", "Z", "The load per unit of standard deviation (default 0.33)"},
       {"pricing", "variance_multiplier", "LAMBDA",
        "The load per unit of variance (default: the same load for the portfolio)"},
       {"simulation", "paths", "N", "Seasons to simulate in each scenario (default 1,000,000)"},
       year});
}

}  // namespace granary::cli

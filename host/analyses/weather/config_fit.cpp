#include <algorithm>

#include "host/analyses/weather/config.hpp"
#include "host/base/core/fail.hpp"
#include "host/base/settings/reading_keys.hpp"

namespace granary::weather {
namespace {

const std::vector<std::string> abc_keys{"draws",       "keep",         "groups",   "triplets",
                                        "prior_range", "prior_smooth", "prior_dof"};

Range limits_of(const Dependence& form, std::size_t parameter, double typical) {
  return {form.lowest(typical)[parameter], form.highest(typical)[parameter], false, false};
}

// Every combination of the process and the correlogram that the table leaves open.
std::vector<Dependence> forms_from(const Setting& table, Notes& notes) {
  const auto allowed = [&](const char* key, const std::vector<std::string>& names, u32 index) {
    return table.find(key) == nullptr || table.at(key).choice(names) == index;
  };
  std::vector<Dependence> forms;
  for (u32 process = 0; process < process_names().size(); ++process)
    for (u32 correlogram = 0; correlogram < correlogram_names().size(); ++correlogram) {
      const Dependence form{static_cast<MaxStable>(process), static_cast<Correlogram>(correlogram)};
      const bool correlogram_allowed = allowed("correlation", correlogram_names(), correlogram);
      if (!allowed("model", process_names(), process)) continue;
      // Brown-Resnick has no correlogram, so it is taken once, whichever is chosen.
      if (form.process == MaxStable::brown_resnick ? correlogram == 0 : correlogram_allowed) forms.push_back(form);
    }
  if (forms.size() == 1 && forms[0].process == MaxStable::brown_resnick && table.find("correlation") != nullptr)
    notes.inform("brown-resnick has a power variogram, so the correlation is not used");
  return forms;
}

std::vector<Dependence> candidates_from(const Setting& table, double typical, Notes& notes) {
  std::vector<Dependence> forms = forms_from(table, notes);
  for (Dependence& form : forms)
    for (std::size_t p = 0; p < form.parameter_count(); ++p)
      form.parameters[p] = table.number_or(parameter_keys[p], absent, limits_of(form, p, typical));
  for (const char* key : {"dof", "prior_dof"})
    if (table.find(key) != nullptr && forms.back().process != MaxStable::extremal_t)
      table.at(key).reject("applies to extremal-t only");
  return forms;
}

AbcOptions abc_from(const Setting& table, const std::vector<Dependence>& candidates, double typical) {
  AbcOptions options;
  options.draws = static_cast<u32>(table.integer_or("draws", options.draws, 20, 100'000'000));
  options.keep = static_cast<u32>(table.integer_or("keep", std::clamp(options.draws / 100, 10U, options.keep), 10,
                                                   std::min(options.draws, 100'000U)));
  options.groups = static_cast<u32>(table.integer_or("groups", options.groups, 1, 20'000));
  options.triplets = static_cast<u32>(table.integer_or("triplets", options.triplets, 1, 20'000));
  for (std::size_t p = 0; p < 3; ++p) {
    const Setting* prior = table.find(fmt::format("prior_{}", parameter_keys[p]));
    if (prior == nullptr) continue;
    if (table.find(parameter_keys[p]) != nullptr)
      prior->reject(fmt::format("{} is held, so it has no prior", parameter_keys[p]));
    std::vector<double> ends;
    // The ends must lie within the limits of every candidate, since any may be chosen.
    for (const Dependence& form : candidates) ends = prior->numbers(limits_of(form, p, typical));
    if (ends.size() != 2 || ends[0] >= ends[1]) prior->reject("must be two numbers, the lower first");
    options.prior_low[p] = ends[0];
    options.prior_high[p] = ends[1];
  }
  return options;
}

bool is_complete(const Dependence& form) {
  return std::none_of(form.parameters.begin(), form.parameters.begin() + form.parameter_count(),
                      [](double value) { return std::isnan(value); });
}

Dependence given_dependence(const Setting& table, const Stations& stations, Notes& notes) {
  const std::vector<Dependence> forms = candidates_from(table, median_distance(stations.distances()), notes);
  if (forms.size() != 1 || !is_complete(forms[0]))
    reject(
        "give a record with --maxima or --minima, or a fit with --fit, or else the whole process: --model, --range, "
        "--smooth, and --correlation and --dof where it has them");
  for (const Setting& entry : table.items())
    if (std::ranges::count(std::array{"model", "correlation", "range", "smooth", "dof"}, entry.key()) == 0)
      entry.reject("applies only to a fit, and there is no record");
  return forms[0];
}

}  // namespace

void check_keys(const Setting& config) {
  config.allow({"data", "fit", "simulation", "event", "pricing", "contract"});
  config.table("data").allow(
      with_reading_keys({"maxima", "minima", "stations", "units", "first_year", "last_year", "columns"}));
  std::vector<std::string> keys{"model",        "correlation", "margins", "trend", "method",
                                "max_distance", "range",       "smooth",  "dof"};
  keys.insert(keys.end(), abc_keys.begin(), abc_keys.end());
  config.table("fit").allow(keys);
  simulation_table(config);
  config.table("pricing").allow({"variance_multiplier", "surplus_multiplier", "contracts", "event_losses"});
  for (const Setting& event : config.tables("event"))
    event.allow({"name", "stations", "threshold", "return_period", "at_least"});
  for (const Setting& contract : config.tables("contract"))
    contract.allow({"name", "station", "strike", "amount", "rate", "limit"});
}

SimulationTable simulation_table(const Setting& config) { return {config, {"paths", "year", "catalogue"}}; }

Model data_from(const Setting& config, const std::vector<std::string>& columns, Notes& notes) {
  const Setting& data = config.table("data");
  if (data.find("stations") == nullptr)
    reject("give the stations' places with --stations FILE, or as `stations` in a config's [data]");
  DataFiles files{.stations = data.at("stations").data(), .minima = data.find("minima") != nullptr};
  if (files.minima && data.find("maxima") != nullptr) data.at("minima").reject("give maxima or minima, not both");
  if (const Setting* values = data.find(files.minima ? "minima" : "maxima")) files.values = values->data();
  files.reading = reading_options_in(data);
  files.first_year = data.number_or("first_year", -infinity);
  files.last_year = data.number_or("last_year", infinity);
  if (const Setting* named = data.find("columns")) files.columns = named->texts();
  files.columns.insert(files.columns.end(), columns.begin(), columns.end());
  if (files.values.empty() && (data.find("first_year") != nullptr || data.find("last_year") != nullptr))
    notes.warn("the first and last year have no effect, since there is no record of maxima or minima");
  Model model = files.values.empty() ? read_given(files, notes) : read_observed(files, notes);
  if (files.values.empty()) model.dependence = given_dependence(config.table("fit"), model.stations, notes);
  model.units = data.text_or("units", "");
  return model;
}

FitRequest fit_options_from(const Setting& config, const Stations& stations, Notes& notes) {
  const Setting& table = config.table("fit");
  const double typical = median_distance(stations.distances());
  // The first name is the default.
  const auto choice = [&](const char* key, const std::vector<std::string>& names) -> std::string {
    return names[table.find(key) != nullptr ? table.at(key).choice(names) : 0];
  };
  FitRequest options{.candidates = candidates_from(table, typical, notes),
                     .rank_margins = choice("margins", {"rank", "gev"}) == "rank",
                     .trend = table.flag_or("trend", false),
                     .max_distance = table.number_or("max_distance", infinity, positive_or_infinite),
                     .seed = simulation_table(config).seed()};
  const std::string method = choice("method", {"pairwise", "abc", "adaptive-abc"});
  if (method == "pairwise") {
    for (const std::string& key : abc_keys)
      if (table.find(key) != nullptr) table.at(key).reject("applies only with the method abc or adaptive-abc");
    return options;
  }
  if (std::ranges::all_of(options.candidates, is_complete))
    table.at("method").reject("every parameter is held, so ABC has nothing to estimate");
  options.abc = abc_from(table, options.candidates, typical);
  options.abc->adaptive = method == "adaptive-abc";
  if (!options.rank_margins)
    notes.inform(
        "ABC compares ranks, which observed and simulated records can share exactly; the GEV margins serve the "
        "pairwise fit");
  return options;
}

}  // namespace granary::weather

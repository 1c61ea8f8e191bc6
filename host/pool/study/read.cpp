#include "host/pool/study/read.hpp"

#include <cmath>
#include <set>

#include "host/base/core/fail.hpp"
#include "host/base/core/memory.hpp"
#include "host/base/core/words.hpp"
#include "host/models/fit/margin_settings.hpp"
#include "host/pool/study/read_keys.hpp"
#include "host/pool/study/rules.hpp"
#include "host/pool/study/treaty_memory.hpp"
#include "host/pool/study/year_losses.hpp"

namespace granary {
namespace {

constexpr std::size_t most_cases = 1000;

Simulation read_simulation(const Setting& root) {
  const SimulationTable simulation(
      root, {"paths", "years", "interest", "cap", "severity_multiplier", "pricing_draws", "sample_paths", "survival_se",
             "target_survival", "tail_level", "variance_load", "recovery_test", "pricing"});
  const Setting& table = simulation.keys();
  Simulation read{.seed = simulation.seed()};
  read.survival_se = table.optional_number("survival_se", {1e-7, 0.5, false, false});
  read.paths = simulation.paths(read.survival_se ? most_paths : read.paths);
  read.years = static_cast<int>(table.integer_or("years", read.years, 1, most_years));
  read.interest = table.number_or("interest", read.interest, {-1, 1, true, false});
  read.cap = table.number_or("cap", read.cap, positive_or_infinite);
  read.severity_multiplier = table.number_or("severity_multiplier", 1, positive);
  read.pricing = read_choice_or(table, "pricing", read.pricing);
  const bool sobol = read.pricing == Pricing::sobol;
  const auto usual_draws = static_cast<std::int64_t>(sobol ? default_sobol_draws : read.pricing_draws);
  read.pricing_draws = table.integer_or("pricing_draws", usual_draws, 1, sobol ? most_sobol_draws : most_paths);
  read.sample_paths = static_cast<int>(table.integer_or("sample_paths", 0, 0, 10'000));
  read.target_survival = table.number_or("target_survival", read.target_survival, open_unit_interval);
  read.tail_level = table.number_or("tail_level", read.tail_level, open_unit_interval);
  read.variance_load = table.number_or("variance_load", read.variance_load, non_negative);
  if (const Setting* test = table.find("recovery_test")) read.recovery_test = read_recovery_test(*test, read.years);
  if (std::abs(read.years * std::log10(1 + read.interest)) > 15)
    table.reject(
        fmt::format("interest of {} over {} years changes money by a factor beyond 1e15", read.interest, read.years));
  return read;
}

// All of a series but the law of its losses.
Series read_exposure(const Setting& table) {
  Series series{table.at("region").text()};
  if (series.region.empty()) table.at("region").reject("must not be empty");
  series.group = read_group_key(table);
  series.liability = table.at("liability").number({0, 1e18, false, false});
  series.liability_growth = table.number_or("liability_growth", 0);
  series.premium_rate = table.optional_number("premium_rate", non_negative);
  return series;
}

Series read_tabled_series(const Setting& table) {
  for (const char* key : {"family", "zero_probability"})
    if (table.find(key) != nullptr) table.at(key).reject("does not apply beside [year_losses], which gives the losses");
  table.allow({"region", "group", "liability", "liability_growth", "premium_rate"});
  return read_exposure(table);
}

Series read_series(const Setting& table, const Simulation& simulation) {
  const Distribution distribution = read_distribution(
      table, {"region", "group", "zero_probability", "liability", "liability_growth", "premium_rate"});
  Series series = read_exposure(table);
  series.family = distribution.family();
  series.parameters = distribution.parameters();
  series.zero_probability = table.number_or("zero_probability", 0, unit_interval);
  if (std::isinf(simulation.cap) && distribution.moment_limit() <= 1)
    table.reject(fmt::format("{} is {}, which has an infinite mean and cannot be priced; set a finite simulation.cap",
                             series.label(), describe(distribution)));
  return series;
}

Shock read_shock(const Setting* table, const Simulation& simulation) {
  if (table == nullptr) return {};
  table->allow({"probability", "loss_cost", "priced"});
  const Shock shock{table->at("probability").number(unit_interval), table->at("loss_cost").number(non_negative),
                    table->flag_or("priced", true)};
  if (shock.loss_cost > simulation.cap)
    table->at("loss_cost")
        .reject(fmt::format("must be at most simulation.cap, {}, not {}", simulation.cap, shock.loss_cost));
  return shock;
}

Drift read_drift(const Setting* table, const Simulation& simulation) {
  if (table == nullptr) return {};
  table->allow({"rate", "priced"});
  const Drift drift{table->number_or("rate", 0, {-1, 1}), table->flag_or("priced", true)};
  if (std::abs((simulation.years - 1) * std::log10(1 + drift.rate)) > 6)
    table->at("rate").reject(
        fmt::format("{} a year over {} years changes losses by a factor beyond a million; 1% is 0.01", drift.rate,
                    simulation.years));
  return drift;
}

const std::vector<Setting>& required_tables(const Setting& owner, const std::string& key, std::size_t most) {
  const std::vector<Setting>& tables = owner.tables(key);
  if (tables.empty()) owner.reject(fmt::format("there is no [[{}]] table", key));
  if (tables.size() > most)
    tables[most].reject(fmt::format("a case may have {} of these, and this has {}", most, tables.size()));
  return tables;
}

// A treaty for each region in each model can come to millions, which take long even to validate.
void require_memory_for_treaties(const Setting& table, const Case& read, int years) {
  std::set<std::string> regions;
  for (const Series& series : read.series) regions.insert(series.region);
  double treaties = 0;
  for (const Setting& model : table.tables("model"))
    for (const char* key : {"cover", "treaty"})
      for (const Setting& treaty : model.tables(key)) {
        const bool everywhere = model.find("regions") == nullptr && treaty.find("regions") == nullptr;
        treaties += everywhere && treaty.flag_or("per_region", false) ? regions.size() : 1;
      }
  require_memory(treaties * bytes_per_treaty(years),
                 fmt::format("{}: with {} treaties over {} years, it", table.place(), format_count(treaties), years),
                 "run fewer models, treaties or years at once");
}

Case read_case(const Setting& table, const Simulation& simulation, std::set<std::string>& names_taken, Notes& notes) {
  Case read{table.text_or("name", "")};
  std::set<std::string> labels;
  const Setting* year_losses = table.find("year_losses");
  if (year_losses != nullptr && table.find("dependence") != nullptr)
    table.at("dependence").reject("does not apply beside [year_losses], whose whole years are drawn independently");
  const bool has_scores = table.find("dependence") != nullptr && table.at("dependence").find("scores") != nullptr;
  const std::size_t most = has_scores || year_losses != nullptr ? most_series_with_scores : most_series;
  for (const Setting& entry : required_tables(table, "series", most)) {
    read.series.push_back(year_losses != nullptr ? read_tabled_series(entry) : read_series(entry, simulation));
    if (!labels.insert(read.series.back().label()).second)
      entry.reject(fmt::format("there is already a series '{}'", read.series.back().label()));
  }
  require_memory_for_treaties(table, read, simulation.years);
  read.dependence = read_dependence(table.find("dependence"), read.series, notes);
  read.shock = read_shock(table.find("shock"), simulation);
  read.drift = read_drift(table.find("drift"), simulation);
  if (year_losses != nullptr) read.year_losses = read_year_losses(*year_losses, read.series, simulation, notes);
  for (const Setting& entry : required_tables(table, "model", most_models)) {
    read.models.push_back(read_model(entry, read));
    if (!names_taken.insert(read.models.back().name).second)
      entry.at("name").reject(fmt::format("there is already a model '{}'", read.models.back().name));
  }
  return read;
}

}  // namespace

Study read_study(const Setting& root, Notes& notes) {
  const bool has_cases = root.find("case") != nullptr;
  if (has_cases)
    root.allow({"title", "simulation", "case", "stress"});
  else
    root.allow(
        {"title", "simulation", "series", "dependence", "shock", "drift", "year_losses", "model", "case", "stress"});
  Study study{root.text_or("title", ""), read_simulation(root)};
  std::set<std::string> names_taken;  // By the models of every case.
  if (!has_cases) {
    study.cases.push_back(read_case(root, study.simulation, names_taken, notes));
    return study;
  }
  for (const Setting& table : required_tables(root, "case", most_cases)) {
    table.allow({"name", "series", "dependence", "shock", "drift", "year_losses", "model"});
    study.cases.push_back(read_case(table, study.simulation, names_taken, notes));
  }
  return study;
}

Study parse_study(const std::string& toml, const std::string& source) {
  Notes notes;
  return read_study(Setting::parse(toml, source), notes);
}

Study load_study(const std::filesystem::path& file, const std::vector<std::string>& overrides) {
  Notes notes;
  return read_study(Setting::load(file, overrides, notes), notes);
}

}  // namespace granary

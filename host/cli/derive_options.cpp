#include "host/cli/derive_options.hpp"

#include <algorithm>

#include "host/base/core/fail.hpp"
#include "host/base/core/words.hpp"
#include "host/models/fit/family.hpp"

namespace granary::cli {
namespace {

using Given = std::vector<std::pair<const char*, bool>>;

std::string first_of(const Given& flags) {
  const auto found = std::ranges::find(flags, true, &Given::value_type::second);
  return found == flags.end() ? "" : found->first;
}

/// The enumerator at the word's position among the names.
template <class Enum>
Enum chosen_word(const std::optional<std::string>& word, const std::vector<std::string>& names, Enum otherwise) {
  return word ? static_cast<Enum>(std::ranges::find(names, *word) - names.begin()) : otherwise;
}

/// The flags that a given split leaves nothing for.
std::string first_choosing(const SplitFlags& flags) {
  return first_of({{"--method", flags.method.has_value()},
                   {"--unit", flags.unit.has_value()},
                   {"--share", flags.share.has_value()},
                   {"--retain", !flags.retain.empty()},
                   {"--cede", !flags.cede.empty()}});
}

void add_split_options(Command command, SplitFlags& flags) {
  command.option("--method", "ga|cv", flags.method, "Split by the genetic algorithm (default) or the CV rule")
      .choices(segregate::method_names());
  command.option("--unit", "crop|region-crop", flags.unit, "What is retained or ceded whole (default crop)")
      .choices({"crop", "region-crop"});
  command.option("--share", "FRACTION", flags.share, "The share of liability to retain (default 0.5)")
      .within(unit_interval);
  command.option("--tolerance", "FRACTION", flags.tolerance, "How far the share may be missed (default 0.005)")
      .within({1e-5, 1, false, false});
  command
      .option("--objective", "retained|net", flags.objective,
              "The variance to minimise: of retained losses (default), or of all net of the ceded units' layers")
      .choices(segregate::goal_names());
  command.option("--retain", "NAME", flags.retain, "Pin a unit, crop or region as retained; may be repeated");
  command.option("--cede", "NAME", flags.cede, "Pin a unit, crop or region as ceded; may be repeated");
  command.option("--population", "N", flags.population, "Members of the genetic algorithm (default 256)")
      .within({2, 1 << 20, false, false});
  command.option("--generations", "N", flags.generations, "The most generations (default 200)")
      .within({0, 1e6, false, false});
  command
      .option("--holdout", "YEARS", flags.holdout, "Last years to test the split on (default 2/7 of them; 0 for none)")
      .within(non_negative);
  command.option("--split", "FILE", flags.file, "Take the split from a table of units, as segregate --export writes");
}

}  // namespace

std::string SplitFlags::first_given() const {
  if (std::string flag = first_choosing(*this); !flag.empty()) return flag;
  return first_of({{"--objective", objective.has_value()},
                   {"--tolerance", tolerance.has_value()},
                   {"--population", population.has_value()},
                   {"--generations", generations.has_value()},
                   {"--holdout", holdout.has_value()},
                   {"--split", !file.empty()}});
}

segregate::Options SplitFlags::options(const history::History& history, Notes& notes) const {
  if (const std::string flag = first_choosing(*this); !file.empty() && !flag.empty())
    reject("{} does not apply with --split, which gives the split whole", flag);
  segregate::Options made{.retain = retain, .cede = cede, .holdout = holdout};
  made.method = chosen_word(method, segregate::method_names(), made.method);
  made.goal = chosen_word(objective, segregate::goal_names(), made.goal);
  made.share = share.value_or(made.share);
  made.tolerance = tolerance.value_or(made.tolerance);
  made.search.population = population.value_or(made.search.population);
  made.search.generations = generations.value_or(made.search.generations);
  const bool one_crop = !unit && file.empty() && history.crops.size() == 1 && history.regions.size() > 1;
  if (one_crop) notes.inform("split: the history has one crop, so whole regions are retained or ceded");
  if (one_crop || unit == "region-crop") made.unit = history::UnitKind::region_crop;
  return made;
}

std::string DeriveFlags::first_given() const {
  const std::string flag = first_of(
      {{"--families", !families.empty()}, {"--criterion", criterion.has_value()}, {"--trend", trend.has_value()}});
  return flag.empty() ? split.first_given() : flag;
}

history::DeriveOptions DeriveFlags::options() const {
  history::DeriveOptions made;
  if (!families.empty()) made.margins.families = parse_families(families);
  made.margins.criterion = chosen_word(criterion, fit::criterion_names(), made.margins.criterion);
  made.trend = chosen_word(trend, history::trend_names(), made.trend);
  return made;
}

std::vector<std::string> parse_families(const std::vector<std::string>& words) {
  std::vector<std::string> names;
  for (const std::string& word : words)
    for (const std::string& name : word == "all" ? family_names() : split(word, ','))
      if (std::ranges::count(names, fit::find_family(name).name) == 0) names.push_back(name);
  if (names.empty()) reject("--families: give at least one of {}", join(family_names()));
  return names;
}

void add_derive_options(Command command, DeriveFlags& flags) {
  command.option("--families", "NAME[,NAME]", flags.families,
                 "The families to fit to a history, or all (default loglogistic,gamma,weibull)");
  command.option("--criterion", "ks|ad|aic|bic", flags.criterion, "What chooses among the families (default ks)")
      .choices(fit::criterion_names());
  command
      .option("--trend", "line|anchored|flat", flags.trend,
              "Future liability: the least-squares line (default), its slope from the last year, or the last year's")
      .choices(history::trend_names());
  add_split_options(command, flags.split);
}

void Derived::store(Result& result) const {
  segregate::store(segregation, result);
  derivation.store(result);
}

Derived derive(const history::History& history, const DeriveFlags& flags, Machine& machine, Notes& notes) {
  const history::DeriveOptions fitting = flags.options();
  segregate::Options options = flags.split.options(history, notes);
  options.nearest_share = !flags.split.share;
  std::optional<history::Split> given;
  if (!flags.split.file.empty()) given = history::read_split(flags.split.file, history, notes);
  segregate::Segregation segregation =
      segregate::segregate(history, options, machine, notes, given ? &*given : nullptr);
  const history::Split cv_split = segregate::model_3_split(history, segregation.options, notes);
  history::Derivation derivation(history, cv_split, segregation.split(), fitting, notes);
  return {std::move(segregation), std::move(derivation)};
}

}  // namespace granary::cli

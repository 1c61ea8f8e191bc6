#include "host/api/pool/source.hpp"

#include <algorithm>

#include "host/base/core/fail.hpp"
#include "host/base/core/invariant.hpp"
#include "host/models/fit/family.hpp"
#include "host/pool/history/on_level.hpp"
#include "host/pool/study/read.hpp"

namespace granary::api {
namespace {

/// The enumerator at the word's position among the names.
template <class Enum>
Enum chosen_word(const std::optional<std::string>& word, const std::vector<std::string>& names, Enum otherwise) {
  if (!word) return otherwise;
  const auto found = std::ranges::find(names, *word);
  ensure(found != names.end(), "an option's word has been checked against its choices");
  return static_cast<Enum>(found - names.begin());
}

history::ReadOptions read_options_from(const HistoryOptions& options) {
  history::ReadOptions read{options.column, options.first_year, options.last_year, options};
  if (options.missing_indemnity)
    read.missing_indemnity =
        options.missing_indemnity == "zero" ? history::MissingIndemnity::zero : history::MissingIndemnity::skip;
  if (options.repeated_rows)
    read.repeated_rows = chosen_word(options.repeated_rows, history::repeated_rows_names(), history::RepeatedRows::add);
  read.keep_totals = options.keep_totals;
  return read;
}

// A study in memory can hold members that its other members switch off. A file with the same keys is refused.
void note_unused_members(const Study& study, Notes& notes) {
  for (std::size_t c = 0; c < study.cases.size(); ++c) {
    const Dependence& dependence = study.cases[c].dependence;
    if (dependence.copula == Copula::independent && (!dependence.spearman.empty() || !dependence.scores.empty()))
      notes.warn("study.cases[{}].dependence: the correlations have no effect, since the copula is independent", c);
    for (const Model& model : study.cases[c].models)
      if (model.pool == Pool::full && (model.layer.attachment || model.layer.ler || model.layer.width != unlimited))
        notes.warn("study.cases[{}]: the layer of model '{}' has no effect, since its pool is full", c, model.name);
  }
}

}  // namespace

std::filesystem::path file_of(const StudyInput& input) {
  const auto* file = std::get_if<std::filesystem::path>(&input);
  return file != nullptr ? *file : "";
}

Setting study_settings(const StudyInput& input, Call& call) {
  const auto* study = std::get_if<Study>(&input);
  if (study != nullptr) note_unused_members(*study, call.notes());
  Setting root = study != nullptr ? settings_of(*study, "study") : Setting::load(file_of(input), {}, call.notes());
  call.options().apply(root);
  return root;
}

Study overridden(const Study& derived, const Call& call, Notes& notes) {
  Setting root = settings_of(derived, "the derived study");
  call.options().apply(root);
  return read_study(root, notes);
}

history::History read_history(const HistoryOptions& options, Notes& notes, std::vector<history::TableReport>* reports) {
  history::History read = history::read_history(options.history, read_options_from(options), notes, reports);
  if (!options.on_level.empty()) history::on_level(read, options.on_level, notes);
  return read;
}

history::DeriveOptions fitting_from(const FittingOptions& options, history::DeriveOptions defaults) {
  if (!options.families.empty()) defaults.margins.families = fit::chosen_families(options.families);
  defaults.margins.criterion = chosen_word(options.criterion, fit::criterion_names(), defaults.margins.criterion);
  defaults.trend = chosen_word(options.trend, history::trend_names(), defaults.trend);
  return defaults;
}

segregate::Options split_options_from(const SplitOptions& options, const history::History& history, Notes& notes) {
  const SplitOptions choosing{.method = options.method,
                              .unit = options.unit,
                              .share = options.share,
                              .retain = options.retain,
                              .cede = options.cede};
  if (const std::string flag = first_given(choosing, declare_split); !options.split.empty() && !flag.empty())
    reject("{} does not apply with --split, which gives the split whole", flag);
  if (!options.split.empty() && (options.population || options.generations))
    notes.warn("--population and --generations have no effect with --split, which gives the split whole");
  segregate::Options made{.retain = options.retain, .cede = options.cede, .holdout = options.holdout};
  made.method = chosen_word(options.method, segregate::method_names(), made.method);
  made.goal = chosen_word(options.objective, segregate::goal_names(), made.goal);
  made.share = options.share.value_or(made.share);
  made.tolerance = options.tolerance.value_or(made.tolerance);
  made.search.population = options.population.value_or(made.search.population);
  made.search.generations = options.generations.value_or(made.search.generations);
  const bool one_crop =
      !options.unit && options.split.empty() && history.crops.size() == 1 && history.regions.size() > 1;
  if (one_crop) notes.inform("split: the history has one crop, so whole regions are retained or ceded");
  if (one_crop || options.unit == "region-crop") made.unit = history::UnitKind::region_crop;
  return made;
}

segregate::Segregation segregation_from(const history::History& history, const segregate::Options& search,
                                        const Data& given, Machine& machine, Notes& notes) {
  if (given.empty()) return segregate::segregate(history, search, machine, notes);
  const history::Split read = history::read_split(given, history, notes);
  return segregate::segregate(history, search, machine, notes, &read);
}

void Derived::store(Result& result) const {
  segregate::store(segregation, result);
  derivation.store(result);
}

Derived derive(const history::History& history, const FittingOptions& fitting, const SplitOptions& split,
               Machine& machine, Notes& notes, bool as_if) {
  const history::DeriveOptions fitted = fitting_from(fitting, {.as_if = as_if});
  segregate::Options search = split_options_from(split, history, notes);
  search.nearest_share = !split.share;
  segregate::Segregation segregation = segregation_from(history, search, split.split, machine, notes);
  const history::Split cv_split = segregate::model_3_split(history, segregation.options, notes);
  history::Derivation derivation(history, cv_split, segregation.split(), fitted, notes);
  return {std::move(segregation), std::move(derivation)};
}

void check_source(const StudySource& source) {
  const bool in_memory = std::holds_alternative<Study>(source.study);
  const std::string name = in_memory ? "the input" : file_of(source.study).string();
  if (name.empty() && source.history.empty()) reject("name a study file, or a loss history with --history FILE");
  if (!name.empty() && !source.history.empty())
    reject("give either the study{} or --history, not both", in_memory ? "" : " " + name);
  if (!source.history.empty()) return;
  if (source.as_if) reject("--as-if: applies to a loss history, and {} is a study", name);
  for (const std::string& flag :
       {first_given<HistoryOptions>(source, declare_history_reading),
        first_given<FittingOptions>(source, declare_fitting), first_given<SplitOptions>(source, declare_split)})
    if (!flag.empty()) reject("{}: applies to a loss history, and {} is a study", flag, name);
}

Source read_source(const StudySource& source, Machine& machine, Call& call) {
  Notes& notes = call.notes();
  if (!source.history.empty()) {
    Derived derived = derive(read_history(source, notes), source, source, machine, notes, source.as_if);
    Study study = overridden(derived.study(), call, notes);
    return {std::move(study), std::move(derived)};
  }
  const Setting root = study_settings(source.study, call);
  if (const Setting* stress = root.find("stress"))
    notes.inform("{}: the [stress] table is for granary stress, and is not used here", stress->place());
  return {read_study(root, notes)};
}

}  // namespace granary::api

#include "host/api/pool/source.hpp"
#include "host/base/core/words.hpp"

namespace granary::api {

void declare_overrides(OptionList& list, StudyOverrides& overrides) {
  list.add("--set", "TABLE.KEY=VALUE", overrides.set, "Override a key of the study; may be repeated").assigns("{}");
  list.add("--paths", "N", overrides.paths, "The number of paths").sets("simulation.paths");
  list.add("--seed", "N", overrides.seed, "The seed").sets("simulation.seed");
}

Option& declare_history(OptionList& list, HistoryOptions& options) {
  Option& files =
      list.add("--history", "FILE", options.history, "Loss histories: tables, or USDA RMA downloads").many();
  declare_history_reading(list, options);
  return files;
}

void declare_history_reading(OptionList& list, HistoryOptions& options) {
  list.add("--column", "ROLE=NAME[,NAME]", options.column,
           "The column for year, region, crop, liability, indemnity or premium; several make a compound key");
  list.add("--on-level", "FILE", options.on_level, "A table of factors and weights by year, and optionally by region");
  list.add("--first-year", "YEAR", options.first_year, "Leave out earlier years of the history");
  list.add("--last-year", "YEAR", options.last_year, "Leave out later years of the history");
  list.add("--missing-indemnity", "zero|skip", options.missing_indemnity,
           "Read a missing indemnity as no claim, or leave its row out")
      .one_of({"zero", "skip"});
  list.add("--repeated-rows", "add|latest|one-liability", options.repeated_rows,
           "What to make of several rows for one year, region and crop")
      .one_of(history::repeated_rows_names());
  list.flag("--keep-totals", options.keep_totals, "Count a region, crop or row even if it is the sum of others");
  declare_reading(list, options);
}

void declare_fitting(OptionList& list, FittingOptions& options) { declare_fitting_with(list, options, {}); }

void declare_fitting_with(OptionList& list, FittingOptions& options, const history::DeriveOptions& defaults) {
  const std::string& criterion = fit::criterion_names()[static_cast<int>(defaults.margins.criterion)];
  const std::string trend = history::trend_names()[static_cast<int>(defaults.trend)];
  list.add("--families", "NAME[,NAME]", options.families,
           "The families to fit to a history, or all (default " + join(defaults.margins.families) + ")")
      .with_commas();
  list.add("--criterion", "ks|ad|aic|bic", options.criterion,
           "What chooses among the families (default " + criterion + ")")
      .one_of(fit::criterion_names());
  list.add("--trend", "line|anchored|flat", options.trend,
           "Future liability: the least-squares line, its slope from the last year, or the last year's (default " +
               trend + ")")
      .one_of(history::trend_names());
}

void declare_split(OptionList& list, SplitOptions& options) {
  list.add("--method", "ga|cv", options.method, "Split by the genetic algorithm (default) or the CV rule")
      .one_of(segregate::method_names());
  list.add("--unit", "crop|region-crop", options.unit, "What is retained or ceded whole (default crop)")
      .one_of({"crop", "region-crop"});
  list.add("--share", "FRACTION", options.share, "The share of liability to retain (default 0.5)")
      .within(unit_interval);
  list.add("--tolerance", "FRACTION", options.tolerance, "How far the share may be missed (default 0.005)")
      .within({1e-5, 1, false, false});
  list.add("--objective", "retained|net", options.objective,
           "The variance to minimise: of retained losses (default), or of all net of the ceded units' layers")
      .one_of(segregate::goal_names());
  list.add("--retain", "NAME", options.retain, "Pin a unit, crop or region as retained; may be repeated");
  list.add("--cede", "NAME", options.cede, "Pin a unit, crop or region as ceded; may be repeated");
  list.add("--population", "N", options.population, "Members of the genetic algorithm (default 256)")
      .within({2, 1 << 20, false, false});
  list.add("--generations", "N", options.generations, "The most generations (default 200)")
      .within({0, 1e6, false, false});
  list.add("--holdout", "YEARS", options.holdout, "Last years to test the split on (default 2/7 of them; 0 for none)")
      .within(non_negative);
  list.add("--split", "FILE", options.split, "Take the split from a table of units, as segregate --export writes");
}

void declare_source(OptionList& list, StudySource& source, const std::string& study_help) {
  list.add("study", "STUDY.toml", source.study, study_help);
  declare_overrides(list, source);
  declare_history(list, source);
  declare_fitting(list, source);
  list.flag("--as-if", source.as_if, "Draw whole years of the history, in place of fitted distributions");
  declare_split(list, source);
}

}  // namespace granary::api

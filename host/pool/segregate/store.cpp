#include "host/base/results/columns.hpp"
#include "host/base/tables/csv.hpp"
#include "host/pool/segregate/segregate.hpp"

namespace granary::segregate {
namespace {

const char* group_of(int gene) { return gene == 1 ? "retained" : "ceded"; }

void store_units(const Segregation& made, Result& group) {
  std::vector<std::string> names;
  Columns columns({"unit"});
  for (const Unit& unit : made.units.list) {
    columns.put("group", group_of(made.choice[names.size()]), "retained or ceded");
    columns.put("pinned", made.pins[names.size()] == undecided ? 0.0 : 1.0, "1 if the user chose the group");
    columns.put("liability", unit.liability, "liability in the last year", "money");
    columns.put("weight", unit.weight, "share of the last year's liability", "fraction");
    columns.put("years", unit.years, "years with liability");
    columns.put("mean", unit.mean, "mean loss cost, with missing years filled", "fraction");
    columns.put("cv", unit.cv, "coefficient of variation of the same");
    names.push_back(unit.name);
  }
  group.add_dimension("unit", names);
  columns.add_to(group);
}

void store_trials(const Segregation& made, Result& group) {
  std::vector<std::string> names;
  Columns columns({"method"});
  for (const Trial& trial : made.trials) {
    names.push_back(trial.method);
    columns.put("share", trial.share, "retained share of the split made from all years", "fraction");
    columns.put("variance", trial.variance, "its variance over all years");
    columns.put("trained_share", trial.trained_share, "retained share of the split made without the held-out years",
                "fraction");
    columns.put("trained_variance", trial.trained_variance, "its variance over the years of training");
    columns.put("held_out_variance", trial.held_out_variance, "its variance over the held-out years");
  }
  group.add_dimension("method", names);
  columns.add_to(group);
}

}  // namespace

void store(const Segregation& segregation, Result& result) {
  Result& group = result.add_group("split");
  const Options& options = segregation.options;
  group.set("chosen_method", segregation.method);
  group.set("unit_kind", word_for(options.unit));
  group.set("objective", goal_names()[static_cast<int>(options.goal)]);
  group.set("target_share", options.share);
  group.set("tolerance", options.tolerance);
  group.set("seed", options.search.seed);
  group.set("retained_share", segregation.chosen().share);
  group.set("variance", segregation.chosen().variance);
  group.set("lower_bound", segregation.lower_bound());
  group.set("gap", segregation.gap());
  group.set("relaxed_bound", segregation.best.relaxed_bound);
  group.set("branches", segregation.best.branches);
  group.set("held_out_years", std::uint64_t{segregation.held_out_years});
  store_units(segregation, group);
  store_trials(segregation, group.add_group("trials"));
  group.add_dimension("year", std::vector<std::int64_t>(segregation.years.begin(), segregation.years.end()), {},
                      "year");
  group.add("retained_loss_cost", {"year"}, segregation.retained_loss_costs,
            "the retained units' loss cost at the last year's weights", "fraction");
  group.add("ceded_loss_cost", {"year"}, segregation.ceded_loss_costs, "the same for the ceded units", "fraction");
  if (segregation.best.progress.empty()) return;
  group.add_index("generation", segregation.best.progress.size());
  group.add("best_variance", {"generation"}, segregation.best.progress, "the least variance in the population");
}

std::string to_csv(const Segregation& segregation) {
  const bool by_region = segregation.options.unit == history::UnitKind::region_crop;
  std::vector<std::string> header{"crop", "group", "liability", "weight", "years", "mean", "cv"};
  if (by_region) header.insert(header.begin(), "region");
  CsvWriter csv(header);
  for (std::size_t i = 0; i < segregation.choice.size(); ++i) {
    const Unit& unit = segregation.units.list[i];
    if (by_region) csv.text(unit.region);
    csv.text(unit.crop).text(group_of(segregation.choice[i])).number(unit.liability).number(unit.weight);
    csv.number(unit.years).number(unit.mean).number(unit.cv).end_row();
  }
  return csv.str();
}

}  // namespace granary::segregate

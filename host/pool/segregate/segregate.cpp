#include "host/pool/segregate/segregate.hpp"

#include <algorithm>
#include <cmath>

#include "host/base/core/fail.hpp"
#include "host/base/core/words.hpp"
#include "host/pool/segregate/choose.hpp"

namespace granary::segregate {
namespace {

constexpr std::size_t fewest_for_variance = 3;
constexpr std::size_t most_history_years = 1000;

bool within_band(double share, const Options& options) {
  return std::abs(share - options.share) <= options.tolerance + 1e-11;
}

double flat_variance(const Problem& problem, double share) {
  std::vector<double> residual = problem.offset;
  for (std::size_t unit = 0; unit < problem.units(); ++unit) add_multiple(residual, share, problem.column(unit));
  return dot(residual, residual);
}

history::Split split_of(const Units& units, const Choice& choice, history::UnitKind kind) {
  history::Split split{kind};
  for (std::size_t unit = 0; unit < choice.size(); ++unit)
    if (choice[unit] == 0) split.ceded.insert(units.list[unit].name);
  return split;
}

/// The weighted mean of one group's loss costs, by year. Absent if the group is empty.
std::vector<double> group_loss_costs(const Units& units, const Choice& choice, int gene) {
  std::vector<double> sums(units.list.front().loss_costs.size());
  double weight = 0;
  for (std::size_t unit = 0; unit < choice.size(); ++unit) {
    if (choice[unit] != gene) continue;
    add_multiple(sums, units.list[unit].weight, units.list[unit].loss_costs);
    weight += units.list[unit].weight;
  }
  for (double& sum : sums) sum = weight > 0 ? sum / weight : absent;
  return sums;
}

history::Years years_for_variance(const history::History& history) {
  history::Years years(history);
  if (years.size() < fewest_for_variance || years.size() > most_history_years)
    reject("a split needs a history of {} to {} years, and this has {}", fewest_for_variance, most_history_years,
           years.size());
  return years;
}

std::size_t years_to_hold_out(const Options& options, std::size_t years, Notes& notes) {
  const long usual = std::lround(years * 2.0 / 7);
  const auto wanted = static_cast<std::size_t>(options.holdout.value_or(usual));
  if (options.holdout == 0 || (wanted >= 2 && wanted + fewest_for_variance <= years)) return wanted;
  if (options.holdout)
    reject("--holdout {}: it must be 0, or at least 2 and leave {} of the history's {} years to train on", wanted,
           fewest_for_variance, years);
  notes.warn("the history's {} years are too few to hold any out, so the split is untested and flatters itself", years);
  return 0;
}

/// Makes each method's split again from the earlier years alone, and measures it on the later ones.
void test_out_of_sample(const history::History& history, const history::Years& years, Segregation& made,
                        Machine& machine, Notes& notes) {
  const std::size_t training = years.size() - made.held_out_years;
  Options options = made.options;
  options.nearest_share = true;
  const Units units = gather_units(history, years, options.unit, training);
  const Choice pins = pinned_units(units, options, false);
  const Problem seen = pose(units, options.goal, 0, training);
  const Problem unseen = pose(units, options.goal, training, years.size());
  Notes own([&](const Note& note) { notes.warn("in the held-out test, {}", note.text); });
  for (Trial& trial : made.trials) {
    if (trial.method == "flat") {
      trial.trained_share = options.share;
      trial.trained_variance = flat_variance(seen, options.share);
      trial.held_out_variance = flat_variance(unseen, options.share);
    } else if (trial.method != "given") {
      const Choice choice = trial.method == "cv" ? choose_by_cv(units, pins, options)
                                                 : choose_by_search(seen, pins, options, machine, own).choice;
      trial.trained_share = seen.share(choice);
      trial.trained_variance = seen.variance(choice);
      trial.held_out_variance = unseen.variance(choice);
    }
  }
}

void note_units(const Segregation& made, Notes& notes) {
  const Units& units = made.units;
  notes.inform("split: {} {} units have liability in {}, which weights them; discontinued ones ({}) count as retained",
               format_count(units.list.size()), word_for(made.options.unit), made.years.back(),
               format_count(units.discontinued));
  if (units.filled + units.clamped > 0)
    notes.inform(
        "split: of the units' {} yearly loss costs, {} were missing and follow the whole history's, and {} were "
        "clamped to [0, 1]",
        format_count(units.list.size() * units.training_years), format_count(units.filled),
        format_count(units.clamped));
  if (made.method == "cv" && !within_band(made.chosen().share, made.options))
    notes.warn("the CV rule retains {}, and not {}: no other unit can be ceded within the tolerance",
               format_percent(made.chosen().share), format_percent(made.options.share));
}

}  // namespace

const Trial& Segregation::trial(const std::string& name) const {
  return *std::ranges::find(trials, name, &Trial::method);
}

double Segregation::lower_bound() const {
  return method == "ga" || within_band(chosen().share, options) ? best.lower_bound : absent;
}

double Segregation::gap() const { return chosen().variance == 0 ? 0 : chosen().variance / lower_bound() - 1; }

history::Split Segregation::split() const { return split_of(units, choice, options.unit); }

Segregation segregate(const history::History& history, Options options, Machine& machine, Notes& notes,
                      const history::Split* given) {
  const history::Years years = years_for_variance(history);
  if (given) options.unit = given->unit;
  Segregation made{.method = given ? "given" : method_names()[static_cast<int>(options.method)],
                   .units = gather_units(history, years, options.unit, years.size()),
                   .years = years.list(),
                   .held_out_years = years_to_hold_out(options, years.size(), notes)};
  made.pins = pinned_units(made.units, options, true);
  const Problem problem = pose(made.units, options.goal, 0, years.size());
  if (given) {
    for (const Unit& unit : made.units.list) made.choice.push_back(given->ceded.contains(unit.name) ? 0 : 1);
    options.share = problem.share(made.choice);
    made.trials.push_back({"given", options.share, problem.variance(made.choice)});
  }
  // Where the search only serves as a yardstick, a share that it cannot meet is no fault.
  Notes unheard;
  options.nearest_share |= made.method != "ga";
  made.best = choose_by_search(problem, made.pins, options, machine, made.method == "ga" ? notes : unheard);
  if (made.method == "ga" && !within_band(problem.share(made.best.choice), options))
    options.share = problem.share(made.best.choice);
  const Choice by_cv = choose_by_cv(made.units, made.pins, options);
  if (!given) made.choice = options.method == Method::ga ? made.best.choice : by_cv;
  made.trials.push_back({"ga", problem.share(made.best.choice), problem.variance(made.best.choice)});
  made.trials.push_back({"cv", problem.share(by_cv), problem.variance(by_cv)});
  made.trials.push_back({"flat", options.share, flat_variance(problem, options.share)});
  made.options = std::move(options);
  made.retained_loss_costs = group_loss_costs(made.units, made.choice, 1);
  made.ceded_loss_costs = group_loss_costs(made.units, made.choice, 0);
  note_units(made, notes);
  if (made.held_out_years > 0) test_out_of_sample(history, years, made, machine, notes);
  return made;
}

history::Split model_3_split(const history::History& history, Options options, Notes& notes) {
  options.share = 0.8;
  const history::Years years = years_for_variance(history);
  const Units units = gather_units(history, years, options.unit, years.size());
  const Choice choice = choose_by_cv(units, pinned_units(units, options, true), options);
  const double retained = pose(units, Goal::retained, 0, years.size()).share(choice);
  notes.add({!within_band(retained, options),
             fmt::format("model 3: the CV rule, asked for 20%, cedes {} of the liability in {} of the {} units",
                         format_percent(1 - retained), format_count(std::ranges::count(choice, 0)),
                         format_count(choice.size()))});
  return split_of(units, choice, options.unit);
}

}  // namespace granary::segregate

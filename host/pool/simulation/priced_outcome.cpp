#include "host/pool/simulation/priced_outcome.hpp"

#include <algorithm>
#include <cmath>

#include "host/base/core/progress.hpp"
#include "host/pool/simulation/price_moves.hpp"
#include "host/pool/study/rules.hpp"

namespace granary::pool {
namespace {

// Each varied model has histograms of a few megabytes.
constexpr std::size_t most_varied_at_once = 64;

// A sensitivity needs far fewer paths than the figure, since both sides share their draws. Its tails need some, though.
u64 paths_for_sensitivity(u64 paths, const Simulation& simulation) {
  const double thinnest = 1 - std::max({simulation.target_survival, simulation.tail_level, 0.999});
  const u64 least = std::max<u64>(4096, static_cast<u64>(2 / thinnest));
  return std::min(paths, std::max(least, std::min<u64>(paths / 32, 1 << 17)));
}

// The sensitivity of the recovery test likewise needs fewer paths than the test.
Simulation with_shorter_recovery_test(Simulation simulation) {
  RecoveryTest test = simulation.recovery_test.value_or(RecoveryTest{});
  test.paths = std::min(test.paths, std::max<u64>(2048, test.paths / 8));
  simulation.recovery_test = test;
  return simulation;
}

// Some consecutive models of a case, run again with their prices moved.
class VariedModels {
 public:
  VariedModels(const PreparedCase& prepared, std::size_t first) : varied_{prepared.losses}, first_(first) {
    for (std::size_t m = first; m < prepared.contracts.size() && varied_.contracts.size() < most_varied_at_once; ++m)
      moves_.push_back(add_moved_prices(prepared.contracts[m], varied_.contracts));
  }

  [[nodiscard]] std::size_t end() const { return first_ + moves_.size(); }

  void simulate(const Simulation& simulation, u64 paths, Recording recording, Machine& machine,
                const Progress& progress) {
    if (varied_.contracts.empty() || paths == 0) return;
    paths_.emplace(varied_, with_shorter_recovery_test(simulation), recording);
    tally_ = granary::simulate(machine, paths_->experiment(), paths_for_sensitivity(paths, simulation), progress);
  }

  [[nodiscard]] std::vector<PricedOutcome::Variation> variations(std::size_t model, Machine* recovery_machine) const {
    std::vector<PricedOutcome::Variation> all;
    if (!paths_) return all;
    const auto outcome = [&](std::size_t i) {
      return Outcome(*paths_, tally_, varied_.contracts[i], i, recovery_machine);
    };
    for (const PriceMove& move : moves_[model - first_])
      all.push_back({outcome(move.above), outcome(move.above + 1), move.weights});
    return all;
  }

 private:
  PreparedCase varied_;
  std::size_t first_;
  std::vector<std::vector<PriceMove>> moves_;
  std::optional<Paths> paths_;
  Tally tally_;
};

}  // namespace

// A figure that the fewer paths cannot give, such as the deficit where ruin is rare, is ruled by the error of its
// paths.
Measured PricedOutcome::measure(const std::function<Estimate(const Outcome&)>& figure) const {
  const Estimate estimate = figure(outcome_);
  Measured measured{estimate.value, estimate.se};
  for (const Variation& variation : variations_)
    if (const double change = figure(variation.above).value - figure(variation.below).value; std::isfinite(change))
      measured.add_pricing(variation.weights, change);
  return measured;
}

Measured PricedOutcome::measure(const Measure& measure, int year) const {
  return this->measure([&](const Outcome& outcome) { return measure.of(outcome, year); });
}

Measured PricedOutcome::measure(const Measure& measure) const {
  return this->measure(measure, measure.shown_year(outcome_.last_year() + 1));
}

void for_each_outcome(const Run& run, Machine& machine, const Progress& progress,
                      const std::function<void(std::size_t, std::size_t, const PricedOutcome&)>& visit,
                      Recording varied) {
  Machine* const recovery_machine = takes_recovery_test(run.prepared.study) ? &machine : nullptr;
  for (std::size_t index = 0; index < run.paths.size(); ++index) {
    const PreparedCase& prepared = run.prepared.cases[index];
    const std::size_t models = prepared.contracts.size();
    for (std::size_t m = 0; m < models;) {
      VariedModels group(prepared, m);
      group.simulate(run.prepared.study.simulation, run.tallies[index].paths, varied, machine,
                     progress_as(progress, "figures", m, models));
      for (; m < group.end(); ++m) {
        visit(index, m,
              {Outcome(run.paths[index], run.tallies[index], prepared.contracts[m], m, recovery_machine),
               group.variations(m, recovery_machine)});
        if (progress) progress("figures", m + 1, models);
      }
    }
  }
}

void put(Columns& columns, const Measure& measure, const Measured& figure) {
  if (measure.has_error)
    put(columns, measure.name, figure, measure.description, measure.units);
  else
    columns.put(measure.name, figure.value, measure.description, measure.units);
}

}  // namespace granary::pool

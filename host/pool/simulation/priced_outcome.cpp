#include "host/pool/simulation/priced_outcome.hpp"

#include <algorithm>
#include <cmath>

#include "host/base/core/progress.hpp"

namespace granary::pool {
namespace {

// Prices move by this many standard errors: enough to turn the fate of many paths, and little enough to stay linear.
constexpr double errors_moved = 3;
// Each varied model has histograms of a few megabytes.
constexpr std::size_t most_varied_at_once = 64;

// A sensitivity needs far fewer paths than the figure, since both sides share their draws. Its tails need some, though.
u64 paths_for_sensitivity(u64 paths, const Simulation& simulation) {
  const double thinnest = 1 - std::max({simulation.target_survival, simulation.tail_level, 0.999});
  const u64 least = std::max<u64>(4096, static_cast<u64>(2 / thinnest));
  return std::min(paths, std::max(least, std::min<u64>(paths / 32, 1 << 17)));
}

// As if the draws had overstated the treaty's recovery by so many errors. Under a ler that raises the attachment.
void move_price(PlacedTreaty& treaty, double errors) {
  const auto in_layer = [&](const TreatyYear& year) { return treaty.terms.share * (year.attaches - year.exhausts); };
  const TreatyYear first = treaty.years[0];
  const bool solved = treaty.terms.layer.ler && treaty.attachment > 0 && in_layer(first) > 0;
  const double rise = solved ? std::max(errors * first.recovery_se / in_layer(first), -treaty.attachment) : 0;
  treaty.attachment += rise;
  for (TreatyYear& year : treaty.years)
    if (year.recovery_se > 0) year.recovery += errors * year.recovery_se - (solved ? rise * in_layer(year) : 0);
}

// One way of moving a contract's prices: so many errors for each treaty.
struct Move {
  std::vector<double> errors;
  std::vector<double> direction;
};

// Each sampled price is moved alone; or, where there are more of them than blocks, all are moved as each block would.
std::vector<Move> moves_for(const Contract& contract) {
  const std::size_t treaties = contract.treaties.size();
  std::vector<Move> alone;
  for (std::size_t k = 0; k < treaties; ++k) {
    const PlacedTreaty& treaty = contract.treaties[k];
    if (!(treaty.years[0].recovery_se > 0) || !contract.pays_by_recovery(treaty)) continue;
    // Errors whose directions were not stored are taken to go all one way.
    alone.push_back(
        {std::vector<double>(treaties), treaty.error_direction.empty() ? std::vector{1.0} : treaty.error_direction});
    alone.back().errors[k] = 1;
  }
  if (alone.size() <= pricing_blocks) return alone;
  const double scale = std::sqrt(pricing_blocks);
  std::vector<Move> by_block(pricing_blocks, {std::vector<double>(treaties), std::vector<double>(pricing_blocks)});
  for (std::size_t block = 0; block < pricing_blocks; ++block) {
    by_block[block].direction[block] = 1 / scale;
    for (const Move& move : alone)
      for (std::size_t k = 0; k < treaties && block < move.direction.size(); ++k)
        by_block[block].errors[k] += scale * move.direction[block] * move.errors[k];
  }
  return by_block;
}

Contract varied(Contract contract, const Move& move, double sign) {
  for (std::size_t k = 0; k < move.errors.size(); ++k)
    if (move.errors[k] != 0) move_price(contract.treaties[k], sign * errors_moved * move.errors[k]);
  return contract;
}

// Some consecutive models of a case, run again with their prices moved.
class VariedModels {
 public:
  VariedModels(const PreparedCase& prepared, std::size_t first) : varied_{prepared.losses}, first_(first) {
    for (std::size_t m = first; m < prepared.contracts.size() && varied_.contracts.size() < most_varied_at_once; ++m) {
      starts_.push_back(varied_.contracts.size());
      for (const Move& move : moves_.emplace_back(moves_for(prepared.contracts[m])))
        for (const double sign : {1, -1}) varied_.contracts.push_back(varied(prepared.contracts[m], move, sign));
    }
  }

  [[nodiscard]] std::size_t end() const { return first_ + moves_.size(); }

  void simulate(const Simulation& simulation, u64 paths, Machine& machine, const Progress& progress) {
    if (varied_.contracts.empty() || paths == 0) return;
    paths_.emplace(varied_, simulation);
    tally_ = granary::simulate(machine, paths_->experiment(), paths_for_sensitivity(paths, simulation), progress);
  }

  [[nodiscard]] std::vector<PricedOutcome::Variation> variations(std::size_t model) const {
    std::vector<PricedOutcome::Variation> all;
    if (!paths_) return all;
    const auto outcome = [&](std::size_t i) { return Outcome(*paths_, tally_, varied_.contracts[i], i); };
    for (std::size_t next = starts_[model - first_]; const Move& move : moves_[model - first_]) {
      all.push_back({outcome(next), outcome(next + 1), move.direction});
      for (double& weight : all.back().weights) weight /= 2 * errors_moved;
      next += 2;
    }
    return all;
  }

 private:
  PreparedCase varied_;
  std::size_t first_;
  std::vector<std::vector<Move>> moves_;
  std::vector<std::size_t> starts_;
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
                      const std::function<void(std::size_t, std::size_t, const PricedOutcome&)>& visit) {
  for (std::size_t index = 0; index < run.paths.size(); ++index) {
    const PreparedCase& prepared = run.prepared.cases[index];
    const std::size_t models = prepared.contracts.size();
    for (std::size_t m = 0; m < models;) {
      VariedModels group(prepared, m);
      group.simulate(run.prepared.study.simulation, run.tallies[index].paths, machine,
                     progress_as(progress, "figures", m, models));
      for (; m < group.end(); ++m) {
        visit(index, m, {Outcome(run.paths[index], run.tallies[index], prepared.contracts[m], m), group.variations(m)});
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

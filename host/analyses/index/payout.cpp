#include "host/analyses/index/payout.hpp"

#include <algorithm>
#include <cmath>

#include "host/base/core/invariant.hpp"
#include "host/base/stats/describe.hpp"
#include "host/engine/tally/simulator.hpp"
#include "host/models/fit/scores.hpp"
#include "kernels/index/pairs.hpp"

namespace granary::index {
namespace {

constexpr u64 plotted_pairs = 600;

float kernel_score(const Distribution& margin, double x) {
  constexpr double beyond_every_draw = 40;  // It stands for an infinite score, outside the margin's support.
  return static_cast<float>(std::clamp(score_of_value(margin, x), -beyond_every_draw, beyond_every_draw));
}

Experiment pair_experiment(const JointLaw& law, const Bands& bands, double poor_yield, u64 seed, bool keep_scores) {
  const auto rho = static_cast<float>(law.copula.law.has_correlations() ? law.copula.rho : 0);
  IndexPairs kernel{.stream = stream_for(seed, StreamOwner::index, 0),
                    .correlation = rho,
                    .complement = static_cast<float>(std::sqrt(1 - square(rho))),
                    .index_turn = law.copula.opposed ? 1.F : -1.F,
                    .direction = bands.peril == Peril::drought ? 1.F : -1.F,
                    .trigger_count = static_cast<u32>(bands.size()),
                    .poor_yield = kernel_score(law.yield, poor_yield),
                    .keep_scores = keep_scores,
                    .score_axis = make_axis(1, -8, 8)};
  std::vector<float> triggers(bands.size());
  for (std::size_t band = 0; band < bands.size(); ++band)
    triggers[band] = kernel.direction * kernel_score(law.index, bands.triggers[band]);
  ensure(std::abs(rho) <= 1, "a pair's correlation lies from -1 to 1");
  ensure(2 * bands.size() + 3 < 1U << (32 - bin_shift), "each outcome of a pair has a bin");
  CopulaLaw rounded = law.copula.law;
  rounded.df = static_cast<float>(rounded.df);  // As rho is, so that a fit's last bits do not reach the digest.
  std::vector<TTable> t_table;
  if (const std::optional<TTable> table = rounded.t_table()) t_table.push_back(*table);
  std::vector<FrailtyTable> frailty;
  if (const std::optional<FrailtyTable> table = rounded.frailty_table()) frailty.push_back(*table);

  Experiment experiment{.work_per_path = 8};
  experiment.layout.add(counting_axis(2 * kernel.trigger_count + 1));
  for (int row = 0; row < 2 && keep_scores; ++row) experiment.layout.add(kernel.score_axis);
  experiment.bind = [=, t_table = std::move(t_table), frailty = std::move(frailty)](Device& device) {
    Arena arena(device);
    IndexPairs bound = kernel;
    bound.triggers = arena.keep(triggers);
    bound.t_table = arena.keep(t_table);
    bound.frailty = arena.keep(frailty);
    return recorder_for(device, bound, arena);
  };
  return experiment;
}

}  // namespace

Performance performance_of(const Outcomes& outcomes, const Bands& bands, double discounted_sum, bool exact) {
  const double total = sum_of(outcomes);
  Performance found;
  double mean = 0;
  double squares = 0;
  double good = 0;
  double good_paid = 0;
  double poor = 0;
  double poor_unpaid = 0;
  for (std::size_t band = 0; band <= bands.size(); ++band) {
    const double payout = band < bands.size() ? discounted_sum * bands.payouts[band] : 0;
    const double with_good = outcomes[2 * band];
    const double with_poor = outcomes[2 * band + 1];
    const double share = (with_good + with_poor) / total;
    if (band < bands.size()) found.band_probabilities.push_back(share);
    mean += share * payout;
    squares += share * square(payout);
    good += with_good;
    poor += with_poor;
    good_paid += payout > 0 ? with_good : 0;
    poor_unpaid += payout > 0 ? 0 : with_poor;
  }
  found.expected_payout = {mean, total > 1 ? std::sqrt(std::max(squares - mean * mean, 0.0) / (total - 1)) : absent};
  found.payout_probability = share_of(good_paid + poor - poor_unpaid, total);
  found.poor_unpaid = share_of(poor_unpaid, poor);
  found.good_paid = share_of(good_paid, good);
  if (exact)
    found.expected_payout.se = found.payout_probability.se = found.poor_unpaid.se = found.good_paid.se = absent;
  return found;
}

Outcomes count_outcomes(const Bands& bands, double poor_yield, std::span<const double> index,
                        std::span<const double> yield) {
  Outcomes counts(2 * bands.size() + 2);
  for (std::size_t i = 0; i < index.size(); ++i) ++counts[2 * bands.of(index[i]) + (yield[i] < poor_yield ? 1 : 0)];
  return counts;
}

Outcomes integrate_outcomes(const JointLaw& law, const Bands& bands, double poor_yield) {
  const bool drought = bands.peril == Peril::drought;
  const PairCopula copula = drought ? law.copula : law.copula.mirrored();
  const double v = law.yield.cdf(poor_yield);
  Outcomes outcomes;
  double before = 0;
  for (std::size_t band = 0; band <= bands.size(); ++band) {
    double u = 1;
    if (band < bands.size())
      u = drought ? law.index.cdf(bands.triggers[band]) : law.index.survival(bands.triggers[band]);
    const double poor = std::clamp(copula.cdf(u, v) - copula.cdf(before, v), 0.0, std::max(u - before, 0.0));
    outcomes.insert(outcomes.end(), {v < 1 ? u - before - poor : 0, poor});
    before = u;
  }
  return outcomes;
}

Simulated simulate_pairs(const JointLaw& law, const Bands& bands, double poor_yield, const Simulation& simulation,
                         Machine& machine, Digest& digest, const Progress& progress) {
  const Experiment counted = pair_experiment(law, bands, poor_yield, simulation.seed, /*keep_scores=*/false);
  const Tally tally = simulate(machine, counted, simulation.paths, progress);
  tally.add_to(digest);
  const std::vector<u64> counts = tally.counts(0);
  Simulated simulated{Outcomes(counts.begin(), counts.begin() + 2 * std::ssize(bands.triggers) + 2)};

  const Experiment plotted = pair_experiment(law, bands, poor_yield, simulation.seed, /*keep_scores=*/true);
  const auto codes =
      record_paths(machine.cpu(), plotted, 0, static_cast<u32>(std::min(simulation.paths, plotted_pairs)));
  const Axis& axis = plotted.layout.axes()[1];
  for (const u32 code : codes[1]) simulated.index.push_back(value_at_score(law.index, decode(axis, code)));
  for (const u32 code : codes[2]) simulated.yield.push_back(value_at_score(law.yield, decode(axis, code)));
  return simulated;
}

}  // namespace granary::index

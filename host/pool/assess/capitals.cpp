#include "host/pool/assess/capitals.hpp"

#include <cmath>

#include "host/base/core/progress.hpp"
#include "host/base/stats/describe.hpp"
#include "host/pool/simulation/outcome.hpp"
#include "host/pool/simulation/price_moves.hpp"

namespace granary::assess {
namespace {

constexpr u64 most_varied_paths = 8192;

// All funds share their paths, so the error of a sum of capitals comes from how that sum varies between blocks of
// paths. A block's capital varies as the whole run's would only if some tens of its paths lie beyond it.
u64 path_blocks(const Simulation& simulation) {
  constexpr double in_each_tail = 40;
  const double tail = std::min(simulation.target_survival, 1 - simulation.target_survival) * simulation.paths;
  return std::clamp<u64>(std::lround(tail / in_each_tail), 5, 25);
}

std::vector<Histogram> histograms_of(const Tally& tally) {
  std::vector<Histogram> all;
  all.reserve(tally.layout.rows());
  for (u32 row = 0; row < tally.layout.rows(); ++row) all.push_back(tally.histogram(row));
  return all;
}

std::vector<double> capitals_of(const Tally& tally, const Simulation& simulation) {
  std::vector<double> capitals;
  capitals.reserve(tally.layout.rows());
  for (u32 row = 0; row < tally.layout.rows(); ++row)
    capitals.push_back(capital_from(tally.histogram(row), simulation));
  return capitals;
}

// A cover puts a kink in the law of the peaks, which a block's capital may cross where the whole run's cannot. So the
// blocks give only how the funds' errors go together, and each fund's own order statistics give its size.
void scale_to_own_error(std::vector<std::vector<double>>& by_block, std::size_t fund, Estimate capital) {
  std::vector<double> own;
  own.reserve(by_block.size());
  for (const std::vector<double>& block : by_block) own.push_back(block[fund]);
  const double of_blocks = deviation_of(own) / std::sqrt(own.size());
  if (!(of_blocks > 0 && capital.value > 0 && capital.se >= 0)) return;
  for (std::vector<double>& block : by_block) block[fund] *= capital.se / of_blocks;
}

}  // namespace

std::vector<Histogram> draw_peaks(const pool::PreparedCase& funds, const Simulation& simulation, u64 first_path,
                                  Machine& machine, const Progress& progress, Digest* digest) {
  const pool::Paths paths(funds, simulation, pool::Recording::peaks);
  Simulator simulator(machine, paths.experiment(), simulation.paths);
  simulator.run(first_path, simulation.paths, progress);
  const Tally tally = simulator.collect();
  if (digest != nullptr) tally.add_to(*digest);
  return histograms_of(tally);
}

double capital_from(const Histogram& peaks, const Simulation& simulation) {
  return std::max(peaks.quantile(simulation.target_survival).value, 0.0);
}

Costs costs_of(const Design& design, std::span<const pool::Contract> funds, std::span<const Histogram> peaks,
               const Simulation& simulation, double cost_of_capital) {
  Costs costs;
  for (const std::size_t fund : design.funds()) {
    costs.capital += capital_from(peaks[fund], simulation);
    costs.net_cost += net_cost(funds[fund], design.brokerage);
  }
  costs.yearly_cost = costs.net_cost + cost_of_capital * costs.capital;
  return costs;
}

Capitals::Capitals(const pool::PreparedCase& funds, const Simulation& simulation, Machine& machine,
                   const Progress& progress, Digest& digest)
    : funds_(funds), simulation_(simulation), varied_{funds.losses} {
  {
    const pool::Paths paths(funds, simulation, pool::Recording::peaks);
    const u64 blocks = std::min(path_blocks(simulation), simulation.paths);
    Simulator simulator(machine, paths.experiment(), ceil_div(simulation.paths, blocks));
    Tally whole(paths.experiment().layout);
    for (u64 block = 0; block < blocks; ++block) {
      const u64 end = simulation.paths * (block + 1) / blocks;
      simulator.run(whole.paths, end - whole.paths, progress_as(progress, "capitals", block, blocks));
      const Tally part = simulator.collect();
      by_block_.push_back(capitals_of(part, simulation));
      whole.merge(part);
    }
    paths.add_prices_to(digest);
    whole.add_to(digest);
    peaks_ = histograms_of(whole);
    capitals_ = capitals_of(whole, simulation);
  }
  for (std::size_t fund = 0; fund < peaks_.size(); ++fund)
    scale_to_own_error(by_block_, fund, peaks_[fund].quantile(simulation.target_survival));
  vary_prices(machine, progress_as(progress, "the error of prices"));
}

void Capitals::vary_prices(Machine& machine, const Progress& progress) {
  for (const pool::Contract& fund : funds_.contracts) {
    std::vector<Variation>& own = variations_.emplace_back();
    for (const pool::Move& move : pool::moves_for(fund)) {
      own.push_back({varied_.contracts.size(), move.direction});
      for (double& weight : own.back().weights) weight /= 2 * pool::errors_moved;
      for (const double sign : {1, -1}) varied_.contracts.push_back(pool::varied(fund, move, sign));
    }
  }
  Simulation fewer = simulation_;
  fewer.paths = std::min(fewer.paths, most_varied_paths);
  if (!varied_.contracts.empty()) varied_peaks_ = draw_peaks(varied_, fewer, 0, machine, progress);
}

pool::Measured Capitals::sum(std::initializer_list<Term> terms) const {
  pool::Measured total{0, 0};
  std::vector<double> by_block(by_block_.size());
  for (const Term& term : terms)
    for (const std::size_t fund : term.design->funds()) {
      const auto value = [&](double capital, const pool::Contract& contract) {
        return term.capital_weight * capital + term.net_cost_weight * net_cost(contract, term.design->brokerage);
      };
      const auto varied = [&](std::size_t i) {
        return value(capital_from(varied_peaks_[i], simulation_), varied_.contracts[i]);
      };
      total.value += value(capitals_[fund], funds_.contracts[fund]);
      for (std::size_t block = 0; block < by_block.size(); ++block)
        by_block[block] += term.capital_weight * by_block_[block][fund];
      for (const Variation& variation : variations_[fund])
        total.add_pricing(variation.weights, varied(variation.above) - varied(variation.above + 1));
    }
  total.se = deviation_of(by_block) / std::sqrt(by_block.size());
  return total;
}

pool::Measured Capitals::survival(std::size_t fund, double capital) const {
  const Estimate share = peaks_[fund].share_at_most(capital);
  pool::Measured survival{share.value, share.se};
  const auto varied = [&](std::size_t i) { return varied_peaks_[i].share_at_most(capital).value; };
  for (const Variation& variation : variations_[fund])
    survival.add_pricing(variation.weights, varied(variation.above) - varied(variation.above + 1));
  return survival;
}

}  // namespace granary::assess

#include "host/pool/assess/capitals.hpp"

#include <cmath>

#include "host/base/core/progress.hpp"
#include "host/base/stats/describe.hpp"
#include "host/pool/simulation/outcome.hpp"

namespace granary::assess {
namespace {

constexpr u64 most_varied_paths = 8192;

// All funds share their paths, so the error of a sum of capitals comes from how that sum varies between blocks of
// paths. A block's capital varies as the whole run's would only if some tens of its paths lie beyond it.
std::vector<PathBlock> path_blocks(const Simulation& simulation) {
  constexpr double in_each_tail = 40;
  const u64 paths = simulation.paths;
  const double tail = std::min(simulation.target_survival, 1 - simulation.target_survival) * paths;
  const u64 count = std::min(std::clamp<u64>(std::lround(tail / in_each_tail), 5, 25), paths);
  std::vector<PathBlock> blocks;
  blocks.reserve(count);
  for (u64 i = 0; i < count; ++i) blocks.push_back({paths * i / count, paths * (i + 1) / count - paths * i / count});
  return blocks;
}

double capital_from(const Histogram& peaks, const Simulation& simulation) {
  return std::max(peaks.quantile(simulation.target_survival).value, 0.0);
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

Peaks::Peaks(const pool::Contract& fund, Histogram histogram, const Simulation& simulation)
    : capital(capital_from(histogram, simulation)) {
  if (fund.model.regions.empty()) law = std::move(histogram);
}

std::vector<Peaks> draw_peaks(const pool::PreparedCase& funds, const Simulation& simulation, Machine& machine,
                              const Progress& progress, const PeakOptions& options) {
  std::vector<Peaks> peaks(funds.contracts.size());
  const std::vector<pool::ModelGroup> groups = pool::model_groups(funds.contracts, funds.losses);
  for (std::size_t done = 0; const pool::ModelGroup& group : groups) {
    const pool::Paths paths(funds, simulation, pool::Recording::peaks, group);
    const PathBlock all{options.first_path, simulation.paths};
    const Tally tally =
        simulate(machine, paths.experiment(), {&all, 1}, progress_as(progress, "paths", done++, groups.size()));
    if (options.digest != nullptr) tally.add_to(*options.digest);
    machine.pool().for_each(group.size(), [&](std::size_t row) {
      Histogram histogram = tally.histogram(row);
      if (options.on_fund) options.on_fund(group[row], histogram);
      peaks[group[row]] = {funds.contracts[group[row]], std::move(histogram), simulation};
    });
  }
  return peaks;
}

Costs costs_of(const Design& design, std::span<const pool::Contract> funds, std::span<const Peaks> peaks,
               double cost_of_capital) {
  Costs costs;
  for (const std::size_t fund : design.funds()) {
    costs.capital += peaks[fund].capital;
    costs.net_cost += net_cost(funds[fund], design.brokerage);
  }
  costs.yearly_cost = costs.net_cost + cost_of_capital * costs.capital;
  return costs;
}

Capitals::Capitals(const pool::PreparedCase& funds, const Simulation& simulation, Machine& machine,
                   const Progress& progress, Digest& digest)
    : funds_(funds),
      simulation_(simulation),
      peaks_(funds.contracts.size()),
      by_block_(path_blocks(simulation).size(), std::vector<double>(peaks_.size())),
      varied_{funds.losses} {
  const std::vector<pool::ModelGroup> groups = pool::model_groups(funds.contracts, funds.losses);
  for (std::size_t done = 0; const pool::ModelGroup& group : groups)
    draw_group(group, machine, progress_as(progress, "capitals", done++, groups.size()), digest);
  vary_prices(machine, progress_as(progress, "the error of prices"));
}

void Capitals::draw_group(const pool::ModelGroup& group, Machine& machine, const Progress& progress, Digest& digest) {
  const pool::Paths paths(funds_, simulation_, pool::Recording::peaks, group);
  auto block = by_block_.begin();
  const auto keep_capitals = [&](const Tally& part) {
    machine.pool().for_each(
        group.size(), [&](std::size_t row) { (*block)[group[row]] = capital_from(part.histogram(row), simulation_); });
    ++block;
  };
  const Tally whole = simulate(machine, paths.experiment(), path_blocks(simulation_), progress, keep_capitals);
  paths.add_prices_to(digest);
  whole.add_to(digest);
  for (u32 row = 0; const std::size_t fund : group) {
    Histogram histogram = whole.histogram(row++);
    scale_to_own_error(by_block_, fund, histogram.quantile(simulation_.target_survival));
    peaks_[fund] = {funds_.contracts[fund], std::move(histogram), simulation_};
  }
}

void Capitals::vary_prices(Machine& machine, const Progress& progress) {
  for (const pool::Contract& fund : funds_.contracts) moves_.push_back(pool::add_moved_prices(fund, varied_.contracts));
  Simulation fewer = simulation_;
  fewer.paths = std::min(fewer.paths, most_varied_paths);
  if (!varied_.contracts.empty()) varied_peaks_ = draw_peaks(varied_, fewer, machine, progress);
}

std::vector<double> Capitals::by_fund() const {
  std::vector<double> capitals(peaks_.size());
  std::ranges::transform(peaks_, capitals.begin(), &Peaks::capital);
  return capitals;
}

pool::Measured Capitals::sum(std::initializer_list<Term> terms) const {
  pool::Measured total{0, 0};
  std::vector<double> by_block(by_block_.size());
  for (const Term& term : terms)
    for (const std::size_t fund : term.design->funds()) {
      const auto value = [&](double capital, const pool::Contract& contract) {
        return term.capital_weight * capital + term.net_cost_weight * net_cost(contract, term.design->brokerage);
      };
      const auto varied = [&](std::size_t i) { return value(varied_peaks_[i].capital, varied_.contracts[i]); };
      total.value += value(peaks_[fund].capital, funds_.contracts[fund]);
      for (std::size_t block = 0; block < by_block.size(); ++block)
        by_block[block] += term.capital_weight * by_block_[block][fund];
      for (const pool::PriceMove& move : moves_[fund])
        total.add_pricing(move.weights, varied(move.above) - varied(move.above + 1));
    }
  total.se = deviation_of(by_block) / std::sqrt(by_block.size());
  return total;
}

pool::Measured Capitals::survival(std::size_t fund, double capital) const {
  const Estimate share = peaks_[fund].law.value().share_at_most(capital);
  pool::Measured survival{share.value, share.se};
  const auto varied = [&](std::size_t i) { return varied_peaks_[i].law.value().share_at_most(capital).value; };
  for (const pool::PriceMove& move : moves_[fund])
    survival.add_pricing(move.weights, varied(move.above) - varied(move.above + 1));
  return survival;
}

}  // namespace granary::assess

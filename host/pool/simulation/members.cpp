#include "host/pool/simulation/members.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "host/base/core/progress.hpp"
#include "host/models/loads/loads.hpp"
#include "host/pool/simulation/block_errors.hpp"
#include "host/pool/simulation/one_year.hpp"
#include "host/pool/simulation/outcome.hpp"
#include "host/pool/study/rules.hpp"

namespace granary::pool {
namespace {

using Holdings = std::vector<ContractSlots::Holding>;

// Rows of first-year claims, in units of the pool's expected claims so that their products stay in range.
class ClaimRows {
 public:
  ClaimRows(const LossTables& tables, const Contract& contract)
      : pass(tables), unit(contract.expected_claims(0) > 0 ? contract.expected_claims(0) : 1), contract_(contract) {}

  [[nodiscard]] double mean(const Holdings& holdings) const {
    double sum = 0;
    for (const auto& [i, factor] : holdings)
      sum += factor * contract_.positions[i].liability * contract_.positions[i].true_mean;
    return sum;
  }

  u32 add(const Holdings& holdings) {
    double squares = 0;
    for (const auto& [i, factor] : holdings)
      squares += square(factor * contract_.positions[i].liability * contract_.positions[i].spread);
    const u32 slot = ContractSlots(pass.program(), contract_, 0, 1, 1 / unit).claims(holdings);
    return pass.plain_row(slot, mean(holdings) / unit, std::sqrt(squares) / unit);
  }

  OneYear pass;
  double unit;

 private:
  const Contract& contract_;
};

Estimate scaled(Estimate estimate, double factor, double shift = 0) {
  return {estimate.value * factor + shift, estimate.se * factor};
}

// A region's mean over all draws of its claims in the pool's tail, with 0 for other draws. The tail is a fixed share
// of the draws, so only the excess over the region's claims at the tail's edge adds to the error. Those are taken to
// stand to its mean in the tail as the pool's do.
Estimate mean_in_tail(const Histogram& in_tail, const Histogram& pool, double level) {
  const Estimate mean = in_tail.mean();
  const double share = 1 - level;
  const double pool_excess = pool.tail_mean(level).value;
  const double edge = pool_excess > 0 ? mean.value / share * pool.quantile(level).value / pool_excess : 0;
  const double change = level * edge * (share * edge - 2 * mean.value) / static_cast<double>(in_tail.count());
  return {mean.value, std::sqrt(std::max(square(mean.se) + change, 0.0))};
}

// A load is a covariance over the root of the pool's variance, and their errors partly cancel. Blocks of draws show
// by how much.
class LoadErrors {
 public:
  void add_block(const Tally& block, u32 variance_row, const std::vector<std::array<u32, 3>>& region_rows) {
    Block& sums =
        blocks_.emplace_back(Block{static_cast<double>(block.paths), block.histogram(variance_row).mean().value});
    for (const auto& [own, tail, product] : region_rows)
      sums.covariances.push_back(block.histogram(product).mean().value);
  }

  // The error of a region's covariance, net of the part that the variance's error cancels.
  [[nodiscard]] double of(std::size_t region, double covariance, double variance) const {
    std::vector<BlockFigure> deviations;
    deviations.reserve(blocks_.size());
    for (const Block& block : blocks_) {
      const double expected = variance > 0 ? covariance * (1 + block.variance / variance) / 2 : 0;
      deviations.push_back({block.covariances[region] - expected, block.draws});
    }
    return error_of_deviations(deviations);
  }

 private:
  struct Block {
    double draws;
    double variance;
    std::vector<double> covariances;
  };
  std::vector<Block> blocks_;
};

}  // namespace

// Region k's load is lambda Cov(L_k, W_k) with W_k = sum over j of 2 a_jk L_j, so one product per region gives it.
// The first pass finds where the pool's tail starts, and the second, on the same draws, what each region has in it.
Members allocate(const Case& owner, const Simulation& simulation, const LossTables& tables, const Contract& contract,
                 Machine& machine, const Progress& progress, bool with_loads) {
  ClaimRows rows(tables, contract);
  const Holdings everyone = ContractSlots::all_holdings(contract);
  const u32 total = rows.add(everyone);
  const Histogram pool =
      rows.pass.simulate(machine, simulation, Purpose::members, true, progress_as(progress, "tail", 0, 2))
          .histogram(total);
  const u32 variance_row = rows.pass.product_row(total, total);

  Members members;
  std::map<std::string, Holdings> holdings;
  std::map<std::string, double> means;
  const auto region_at = [&](std::size_t i) -> const std::string& {
    return owner.series[contract.positions[i].series].region;
  };
  for (std::size_t i = 0; i < everyone.size(); ++i) holdings[region_at(i)].push_back({i});
  for (const auto& [region, own] : holdings) means[region] = rows.mean(own);
  std::vector<std::array<u32, 3>> region_rows;
  for (const std::string& region : regions_of(owner, contract.model)) {
    Holdings borne(with_loads ? everyone.size() : 0);
    for (std::size_t i = 0; i < borne.size(); ++i)
      borne[i] = {i, 2 * loads::share_weight(means[region], means[region_at(i)])};
    const u32 own = rows.add(holdings[region]);
    region_rows.push_back({own, rows.pass.tail_row(own, total, pool.cut(simulation.tail_level)),
                           with_loads ? rows.pass.product_row(own, rows.add(borne)) : variance_row});
    members.regions.push_back({region, means[region]});
  }

  LoadErrors load_errors;
  const OneYear::OnBlock keep = [&](const Tally& block) { load_errors.add_block(block, variance_row, region_rows); };
  const Progress second_pass = progress_as(progress, "shares", 1, 2);
  const Tally tally = rows.pass.simulate(machine, simulation, Purpose::members, true, second_pass,
                                         with_loads ? keep : OneYear::OnBlock());
  const Estimate variance = tally.histogram(variance_row).mean();
  const double lambda = contract.moment_limit <= 2 ? absent
                        : variance.value > 0       ? simulation.variance_load / std::sqrt(variance.value)
                                                   : 0;
  members.whole = {"", rows.mean(everyone),
                   scaled(pool.tail_mean(simulation.tail_level), rows.unit, rows.pass.centre(total) * rows.unit),
                   scaled({variance.value, variance.se / 2}, lambda * rows.unit)};
  for (std::size_t k = 0; k < region_rows.size(); ++k) {
    const auto [own, tail, product] = region_rows[k];
    Member& member = members.regions[k];
    member.tvar = scaled(mean_in_tail(tally.histogram(tail), pool, simulation.tail_level),
                         rows.unit / (1 - simulation.tail_level), rows.pass.centre(own) * rows.unit);
    if (with_loads) {
      const double covariance = tally.histogram(product).mean().value;
      member.load = scaled({covariance, load_errors.of(k, covariance, variance.value)}, lambda * rows.unit);
    }
    const double in_tail = (1 - simulation.tail_level) * simulation.pricing_draws;
    if (in_tail < 1) member.tvar.value = members.whole.tvar.value = absent;
    if (contract.moment_limit <= 2 || in_tail < fewest_in_tail) member.tvar.se = members.whole.tvar.se = absent;
    if (contract.moment_limit <= 4) member.load.se = members.whole.load.se = absent;
  }
  Digest digest;
  tally.add_to(digest);
  members.digest = digest.hex();
  return members;
}

Model stand_alone(const Case& owner, const Model& pool, const std::string& region) {
  Model alone = pool;
  alone.name = pool.name + ": " + region;
  alone.regions = {region};
  alone.treaties.clear();
  alone.allocate = false;
  const auto liability = [&](const Model& model) {
    double sum = 0;
    for (const std::size_t index : series_of(owner, model)) sum += owner.series[index].liability;
    return sum;
  };
  if (liability(pool) > 0) alone.initial_surplus *= liability(alone) / liability(pool);
  return alone;
}

std::size_t find_model(const Case& owner, const Model& terms) {
  const auto key = [](const Model& m) {
    return std::tie(m.pool, m.regions, m.layer.width, m.layer.attachment, m.layer.ler, m.premium, m.loading,
                    m.initial_surplus, m.initial_surplus_multiple);
  };
  return std::ranges::find_if(owner.models,
                              [&](const Model& model) {
                                return model.treaties.empty() && key(model) == key(terms) &&
                                       rules_of(model) == rules_of(terms);
                              }) -
         owner.models.begin();
}

void add_stand_alone_models(Study& study) {
  for (Case& owner : study.cases)
    for (const Model& pool : std::vector(owner.models))
      for (const std::string& region : pool.allocate ? regions_of(owner, pool) : std::vector<std::string>{})
        if (const Model alone = stand_alone(owner, pool, region); find_model(owner, alone) == owner.models.size())
          owner.models.push_back(alone);
}

}  // namespace granary::pool

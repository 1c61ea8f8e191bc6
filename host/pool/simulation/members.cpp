#include "host/pool/simulation/members.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "host/base/core/progress.hpp"
#include "host/models/loads/loads.hpp"
#include "host/pool/simulation/one_year.hpp"
#include "host/pool/simulation/outcome.hpp"
#include "host/pool/study/rules.hpp"

namespace granary::pool {
namespace {

// Rows of first-year claims, in units of the pool's expected claims so that their products stay in range.
class ClaimRows {
 public:
  ClaimRows(const LossTables& tables, const Contract& contract)
      : pass(tables), unit(contract.expected_claims(0) > 0 ? contract.expected_claims(0) : 1), contract_(contract) {}

  [[nodiscard]] double mean(const std::vector<double>& factors) const {
    double sum = 0;
    for (std::size_t i = 0; i < factors.size(); ++i)
      sum += factors[i] * contract_.positions[i].liability * contract_.positions[i].true_mean;
    return sum;
  }

  u32 add(const std::vector<double>& factors) {
    double squares = 0;
    for (std::size_t i = 0; i < factors.size(); ++i)
      squares += square(factors[i] * contract_.positions[i].liability * contract_.positions[i].spread);
    const u32 slot = ContractSlots(pass.program(), contract_, 0, 1, 1 / unit).claims(factors);
    return pass.plain_row(slot, mean(factors) / unit, std::sqrt(squares) / unit);
  }

  OneYear pass;
  double unit;

 private:
  const Contract& contract_;
};

Estimate scaled(Estimate estimate, double factor, double shift = 0) {
  return {estimate.value * factor + shift, estimate.se * factor};
}

}  // namespace

// Region k's load is lambda Cov(L_k, W_k) with W_k = sum over j of 2 a_jk L_j, so one product per region gives it.
// The first pass finds where the pool's tail starts, and the second, on the same draws, what each region has in it.
Members allocate(const Case& owner, const Simulation& simulation, const LossTables& tables, const Contract& contract,
                 Machine& machine, const Progress& progress, bool with_loads) {
  ClaimRows rows(tables, contract);
  const std::vector<double> everyone(contract.positions.size(), 1);
  const u32 total = rows.add(everyone);
  const Histogram pool =
      rows.pass.simulate(machine, simulation, Purpose::members, true, progress_as(progress, "tail", 0, 2))
          .histogram(total);
  const u32 variance_row = rows.pass.product_row(total, total);

  Members members;
  std::map<std::string, std::vector<double>> factors;
  std::map<std::string, double> means;
  const auto region_at = [&](std::size_t i) -> const std::string& {
    return owner.series[contract.positions[i].series].region;
  };
  for (std::size_t i = 0; i < everyone.size(); ++i)
    factors.try_emplace(region_at(i), everyone.size()).first->second[i] = 1;
  for (const auto& [region, own] : factors) means[region] = rows.mean(own);
  std::vector<std::array<u32, 3>> region_rows;
  for (const std::string& region : regions_of(owner, contract.model)) {
    std::vector<double> borne(with_loads ? everyone.size() : 0);
    for (std::size_t i = 0; i < borne.size(); ++i)
      borne[i] = 2 * loads::share_weight(means[region], means[region_at(i)]);
    const u32 own = rows.add(factors[region]);
    region_rows.push_back({own, rows.pass.tail_row(own, total, pool.cut(simulation.tail_level)),
                           with_loads ? rows.pass.product_row(own, rows.add(borne)) : variance_row});
    members.regions.push_back({region, means[region]});
  }

  const Tally tally =
      rows.pass.simulate(machine, simulation, Purpose::members, true, progress_as(progress, "shares", 1, 2));
  const Estimate variance = tally.histogram(variance_row).mean();
  const double lambda = contract.moment_limit <= 2 ? absent
                        : variance.value > 0       ? simulation.variance_load / std::sqrt(variance.value)
                                                   : 0;
  members.whole = {"", rows.mean(everyone),
                   scaled(pool.tail_mean(simulation.tail_level), rows.unit, rows.pass.centre(total) * rows.unit),
                   scaled(variance, lambda * rows.unit)};
  for (std::size_t k = 0; k < region_rows.size(); ++k) {
    const auto [own, tail, product] = region_rows[k];
    Member& member = members.regions[k];
    member.tvar = scaled(tally.histogram(tail).mean(), rows.unit / (1 - simulation.tail_level),
                         rows.pass.centre(own) * rows.unit);
    if (with_loads) member.load = scaled(tally.histogram(product).mean(), lambda * rows.unit);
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

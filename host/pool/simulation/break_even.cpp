#include "host/pool/simulation/break_even.hpp"

#include <cmath>

#include "host/base/core/tabulate.hpp"

namespace granary::pool {
namespace {

// Probes are years in which every series has the same normal score, from -4.5 to 4.5.
constexpr std::size_t probe_count = 37;

// By position.
std::vector<double> probe_year(const Contract& contract, const LossTables& tables, std::size_t probe) {
  const float score = static_cast<float>(probe) / 4 - 4.5F;
  std::vector<double> loss_costs;
  loss_costs.reserve(contract.positions.size());
  for (const Position& position : contract.positions)
    loss_costs.push_back(value_at(tables.curves[position.series], score));
  return loss_costs;
}

// Rounding is in proportion to the amounts that cancel, and grows with the root of the number of terms in their sums.
double rounding_with(const Contract& contract, double claims, int year) {
  return 0x1p-24 * (4 + std::sqrt(contract.positions.size())) * (claims + contract.premium(year));
}

}  // namespace

// Claims of over a thousand times their mean are too rare to count.
double rounding_in(const Contract& contract, const LossTables& tables, int year) {
  double most_claims = 0;
  for (const Position& position : contract.positions)
    most_claims += std::min(tables.largest(position.series), position.width) * position.liability_in(year);
  return rounding_with(contract, std::min(most_claims, 1000 * contract.expected_claims(year)), year);
}

double rounding_allowance(const Contract& contract, const LossTables& tables, const Simulation& simulation) {
  std::vector<std::vector<double>> probes;
  probes.reserve(probe_count);
  for (std::size_t probe = 0; probe < probe_count; ++probe) probes.push_back(probe_year(contract, tables, probe));
  // Only a net loss that is the same for two probes in a row has a chance of being met exactly.
  std::vector<std::size_t> flat;
  double allowance = rounding_in(contract, tables, 0);
  double before = absent;
  bool in_flat = false;
  for (std::size_t probe = 0; probe < probes.size(); ++probe) {
    const double net = contract.settle_positions(probes[probe], 0).net_claims();
    const bool same = std::abs(net - before) <= allowance / 16;
    if (same && !in_flat) flat.push_back(probe);
    in_flat = same;
    before = net;
  }
  std::vector<double> surpluses(flat.size(), contract.initial_surplus());
  // The allowance is sized for the worst losses. A surplus counts as 0 only within the rounding of the probe's own, or
  // one that merely passes near 0 would earn it.
  std::vector<double> roundings(flat.size());
  bool reaches_zero = false;
  double discount = 1;
  for (int year = 0; year < simulation.years && !flat.empty(); ++year) {
    if (year > 0) allowance += discount * rounding_in(contract, tables, year);
    discount /= 1 + simulation.interest;
    const double income = contract.premium(year) - contract.treaty_cost(year);
    for (std::size_t i = 0; i < flat.size(); ++i) {
      const Contract::Settlement settled = contract.settle_positions(probes[flat[i]], year);
      surpluses[i] += discount * (income - settled.net_claims());
      roundings[i] += discount * rounding_with(contract, settled.claims, year);
      reaches_zero = reaches_zero || std::abs(surpluses[i]) <= std::min(roundings[i], allowance / 4);
    }
  }
  return reaches_zero ? allowance : 0;
}

void balance_full_cover(Contract& contract, const LossTables& tables) {
  PlacedTreaty* sampled = nullptr;
  for (PlacedTreaty& treaty : contract.treaties) {
    if (treaty.is_layer() && treaty.cost(0) != treaty.expected_recovery(0) && !contract.model.charge_treaties) return;
    if (treaty.is_layer() && treaty.years[0].recovery_se > 0) sampled = &treaty;
  }
  if (sampled == nullptr || contract.model.loading != 0 || contract.initial_surplus() != 0) return;
  const double rounding = rounding_in(contract, tables, 0);
  for (std::size_t probe = 0; probe < probe_count; ++probe)
    if (std::abs(contract.settle_positions(probe_year(contract, tables, probe), 0).net_claims()) > rounding) return;
  for (int year = 0; year < std::ssize(sampled->years); ++year) {
    const double missed = contract.priced_claims(year) - contract.expected_recovery(year);
    if (sampled->base[year] > 0) sampled->years[year].recovery += missed / sampled->base[year];
    for (PlacedTreaty& treaty : contract.treaties) treaty.years[year].recovery_se = 0;
  }
}

}  // namespace granary::pool

#include "host/pool/first_year/first_year.hpp"

#include <cmath>
#include <numeric>

namespace granary::pool {
namespace {

double liability_of(const Contract& contract) {
  double sum = 0;
  for (const Position& position : contract.positions) sum += position.liability;
  return sum > 0 ? sum : 1;
}

}  // namespace

double YearLaw::slack(double x) const { return 1e-5 * (std::abs(x) + std::abs(centre_)); }

double YearLaw::return_period(double x) const {
  const double reached = 1 - draws_.share_at_most(x - centre_ - slack(x)).value;
  return 1 / std::max(reached, 1.0 / draws_.count());
}

bool YearLaw::outside_90(double x) const {
  return x < quantile(0.05).value - slack(x) || x > quantile(0.95).value + slack(x);
}

// An eighth of the mean is a fine enough unit for the bins of any loss.
std::size_t FirstYear::add(u32 slot, double mean, double base) {
  rows_and_bases_.emplace_back(pass_.plain_row(slot, mean, std::abs(mean) / 8), base);
  return rows_and_bases_.size() - 1;
}

std::size_t FirstYear::add_losses(std::vector<std::size_t> series) {
  if (series.empty()) {
    series.resize(owner_.series.size());
    std::iota(series.begin(), series.end(), 0);
  }
  double liability = 0;
  for (const std::size_t index : series) liability += owner_.series[index].liability;
  std::vector<SlotProgram::Part> parts;
  double mean = 0;
  for (const std::size_t index : series) {
    const double weight = liability > 0 ? owner_.series[index].liability / liability : 0;
    parts.push_back({static_cast<u32>(index), 0, unlimited, {static_cast<float>(weight)}});
    mean += weight * tables_.mean[index];
  }
  return add(pass_.program().sum(parts), mean, liability);
}

std::size_t FirstYear::add_claims(const Contract& contract) {
  const double base = liability_of(contract);
  ContractSlots slots(pass_.program(), contract, 0, 1, 1 / base);
  return add(slots.claims(), contract.expected_claims(0) / base, base);
}

std::size_t FirstYear::add_recovery(const Contract& contract, std::size_t treaty) {
  const double base = liability_of(contract);
  ContractSlots slots(pass_.program(), contract, 0, 1, 1 / base);
  std::vector<RecoveryBand> bands;
  const auto constant = static_cast<float>(slots.add_recovery(treaty, 0, 1, bands));
  const u32 slot = pass_.program().net(pass_.program().sum({}), {constant}, {bands});
  return add(slot, contract.treaties[treaty].expected_recovery(0) / base, base);
}

std::size_t FirstYear::add_net_claims(const Contract& contract) {
  const double base = liability_of(contract);
  ContractSlots slots(pass_.program(), contract, 0, 1, 1 / base);
  const u32 claims = slots.claims();
  std::vector<RecoveryBand> bands;
  double constant = 0;
  for (std::size_t k = 0; k < contract.treaties.size(); ++k) constant += slots.add_recovery(k, 0, -1, bands);
  const u32 slot = pass_.program().net(claims, {static_cast<float>(constant)}, {bands});
  return add(slot, (contract.expected_claims(0) - contract.expected_recovery(0)) / base, base);
}

std::vector<YearLaw> FirstYear::draw(Machine& machine, Simulation simulation, u64 draws,
                                     const Progress& progress) const {
  simulation.pricing_draws = draws;
  const Tally tally = pass_.simulate(machine, simulation, Purpose::first_year, true, progress);
  if (digest_ != nullptr) tally.add_to(*digest_);
  std::vector<YearLaw> laws;
  laws.reserve(rows_and_bases_.size());
  for (const auto& [row, base] : rows_and_bases_) laws.emplace_back(tally.histogram(row), pass_.centre(row), base);
  return laws;
}

YearLaw pool_law(const Case& owner, const Simulation& simulation, u64 draws, Machine& machine, Digest* digest) {
  Notes repeated;
  const LossTables tables =
      tabulate_losses(owner, simulation, loss_costs_of(owner, simulation), machine.pool(), repeated);
  FirstYear first_year(owner, tables);
  first_year.add_losses();
  if (digest != nullptr) first_year.record_in(*digest);
  return first_year.draw(machine, simulation, draws, {}).front();
}

u64 first_year_draws(const Simulation& simulation, const Case& owner) {
  constexpr u64 usual_draws = 1 << 18;      // About 260 of them lie beyond the 1,000-year loss.
  constexpr u64 fewest_draws = 1 << 15;     // About 30 do.
  constexpr u64 most_loss_draws = 1 << 27;  // Draws times series, which is what takes the time.
  const u64 affordable = std::max<u64>(most_loss_draws / owner.series.size(), fewest_draws);
  return std::min({simulation.pricing_draws, usual_draws, affordable});
}

std::vector<SeriesIndex::Region> series_by_region(const Case& owner) { return SeriesIndex(owner).regions(); }

std::vector<double> liabilities_of(const Case& owner) {
  std::vector<double> liabilities;
  liabilities.reserve(owner.series.size());
  for (const Series& series : owner.series) liabilities.push_back(series.liability);
  return liabilities;
}

}  // namespace granary::pool

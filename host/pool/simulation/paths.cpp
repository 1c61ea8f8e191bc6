#include "host/pool/simulation/paths.hpp"
#include "host/base/core/fail.hpp"
#include "host/base/core/invariant.hpp"
#include "host/pool/simulation/break_even.hpp"
#include "host/pool/study/rules.hpp"

#include <algorithm>
#include <cmath>

namespace granary::pool {
namespace {

// Negative interest makes late amounts vast once they are discounted. An axis that holds them loses the early ones.
void check_resolution(const Contract& contract, const Simulation& simulation, const Axis& peak_axis, double spread) {
  if (simulation.interest < 0 && spread > 0 && 1 / peak_axis.inverse_unit > 16 * spread)
    reject(
        "model '{}': simulation.interest of {} over {} years shrinks money by a factor of {:.1g}, too much for its "
        "capital to be measured; use fewer years, or interest nearer 0",
        contract.model.name, simulation.interest, simulation.years,
        std::pow(1 + simulation.interest, -simulation.years));
}

}  // namespace

Paths::Paths(const PreparedCase& prepared, const Simulation& simulation, Recording recording, const ModelGroup& group)
    : losses_(prepared.losses),
      program_(prepared.losses, simulation.years),
      funds_(program_, losses_, simulation.interest, simulation.years),
      simulation_(simulation),
      years_(simulation.years),
      recording_(recording),
      placed_(group.empty() ? prepared.contracts.size() : group.size()) {
  for (int year = 0; year < years_; ++year)
    growth_.push_back((year > 0 ? growth_.back() : 1) * (1 + simulation.interest));
  const auto contract = [&](std::size_t m) -> const Contract& {
    return prepared.contracts[group.empty() ? m : group[m]];
  };
  for (std::size_t m = 0; m < placed_.size(); ++m)
    if (!is_managed(contract(m).model))
      placed_[m] =
          add_model(contract(m), peaks_only() ? 0 : pool::rounding_allowance(contract(m), losses_, simulation));
  for (std::size_t m = 0; m < placed_.size(); ++m)
    if (is_managed(contract(m).model)) placed_[m] = add_fund(contract(m));
  experiment_.work_per_path =
      program_.work() + funds_.work() + model_years_.size() + static_cast<double>(bands_.size()) / 10;
  experiment_.bind = [this, seed = simulation.seed](Device& device) {
    Arena arena(device);
    const PoolKernel kernel{program_.upload(arena, seed, Purpose::paths),
                            static_cast<u32>(years_),
                            static_cast<u32>(models_.size()),
                            arena.keep(models_),
                            arena.keep(model_years_),
                            arena.keep(bands_),
                            peaks_only()};
    if (funds_.empty()) return program_.recorder(device, kernel, arena);
    return program_.recorder(device, funds_.upload(arena, kernel), arena);
  };
}

u32 Paths::row(std::size_t model, int year) const {
  return placed_[model].first_row + (fund(model) ? 2 * year + 1 : year);
}

// An axis covers all that its row can hold, and its unit follows the spread that independent series would give.
Paths::Placed Paths::add_model(const Contract& contract, double allowance) {
  Placed placed{experiment_.layout.rows(), allowance};
  ContractSlots slots(program_, contract, 0, years_);
  const u32 claims = slots.claims();
  const std::size_t first_band = bands_.size();
  Interval reach;
  Interval loss_reach;
  double drift = 0;
  double squares = 0;
  double first_unit = 0;
  for (int year = 0; year < years_; ++year) {
    const double discount = 1 / growth_[year];
    const double centre = contract.expected_claims(year) - contract.expected_recovery(year);
    drift += discount * (centre + contract.treaty_cost(year) - contract.premium(year));
    double constant = -discount * centre;
    const std::size_t year_band = bands_.size();
    for (std::size_t k = 0; k < contract.treaties.size(); ++k)
      constant += slots.add_recovery(k, year, -discount, bands_);
    const double slack = 1e-5 * discount * contract.expected_claims(year);
    reach = {reach.low + constant - slack,
             reach.high + constant + slack + discount * program_.range(claims, year).high};
    for (const RecoveryBand& band : std::span(bands_).subspan(year_band))
      reach = {reach.low + program_.range(band, year).low, reach.high + program_.range(band, year).high};
    loss_reach = {std::min(loss_reach.low, reach.low + drift), std::max(loss_reach.high, reach.high + drift)};
    for (const Position& position : contract.positions)
      squares += square(discount * position.liability_in(year) * position.spread);
    const double unit = std::max(std::sqrt(squares) / 2, slack);
    if (year == 0) first_unit = unit;
    const Axis axis = make_axis(unit, reach.low, reach.high);
    const bool skipped = recording_ == Recording::ends && year > 0 && year + 1 < years_;
    model_years_.push_back({skipped ? make_axis(unit, 0, 0) : axis, static_cast<float>(discount),
                            static_cast<float>(constant), static_cast<float>(drift), count_code(year)});
    placed.drift.push_back(drift);
    if (!peaks_only()) experiment_.layout.add(model_years_.back().axis, year + 1 == years_);
  }
  models_.push_back({make_axis(first_unit / 4, 0, loss_reach.high),
                     make_axis(first_unit / 4, loss_reach.low, loss_reach.high), claims,
                     static_cast<u32>((bands_.size() - first_band) / years_),
                     static_cast<float>(contract.initial_surplus() + allowance)});
  initial_surpluses_.push_back(static_cast<float>(contract.initial_surplus()));
  check_resolution(contract, simulation_, models_.back().peak_axis, first_unit);
  if (!peaks_only()) {
    experiment_.layout.add(counting_axis(years_));
    experiment_.layout.add(models_.back().deficit_axis, true);
  }
  experiment_.layout.add(models_.back().peak_axis);
  return placed;
}

Paths::Placed Paths::add_fund(const Contract& contract) {
  ensure(!peaks_only(), "peaks alone are recorded of passive models only");
  Placed placed{experiment_.layout.rows()};
  const FundScales& scales = placed.fund.emplace(funds_.add(contract, experiment_.layout));
  for (int year = 0; year < years_; ++year)
    placed.drift.push_back(contract.initial_surplus() - scales.centres[year] / growth_[year]);
  return placed;
}

void Paths::add_prices_to(Digest& digest) const {
  for (const float surplus : initial_surpluses_) digest.add(surplus);
  for (const ModelYear& year : model_years_) digest.add(year.discount).add(year.constant).add(year.drift);
  for (const RecoveryBand& band : bands_) digest.add(band.attachment).add(band.low).add(band.high).add(band.amount);
  funds_.add_terms_to(digest);
}

}  // namespace granary::pool

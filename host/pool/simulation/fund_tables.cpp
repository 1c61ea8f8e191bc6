#include "host/pool/simulation/fund_tables.hpp"

#include <cmath>

#include "host/base/core/fail.hpp"
#include "host/pool/simulation/break_even.hpp"
#include "host/pool/simulation/fund_terms.hpp"

namespace granary::pool {
namespace {

// A load that takes back all of a gain in surplus still leaves reserves this slope, so that it can be inverted.
constexpr double least_reserve_slope = 1e-6;

float bounded(double amount) { return static_cast<float>(std::min<double>(amount, boundless)); }
float inverse_or_zero(double amount) { return amount > 0 ? bounded(1 / amount) : 0; }

// The spread of the surplus that independent series would give. Rules that steer the surplus keep it near one year's.
double next_spread(const Contract& contract, int year, double carried) {
  double squares = contract.model.surplus_load || contract.model.dividend ? 0 : square(carried);
  for (const Position& position : contract.positions) squares += square(position.liability_in(year) * position.spread);
  return std::sqrt(squares);
}

// Calls and a backstop can leave many paths at exactly 0, which only a centre of 0 records exactly.
double centre_for(const Model& model, double average_surplus, double spread) {
  const double spreads_away = model.capital_call || model.backstop ? 64 : 8;
  return std::abs(average_surplus) > spreads_away * spread ? average_surplus : 0;
}

void set_amounts(const FundTerms& fund, const YearTerms& terms, double centre, FundYear& year) {
  const auto level = [&](double multiple) {
    const double surplus = multiple * terms.expected_claims;
    return Level{static_cast<float>(surplus), static_cast<float>(surplus - centre)};
  };
  year.fixed_premium = static_cast<float>(terms.fixed_premium);
  year.premium_per_loss_cost = static_cast<float>(terms.premium_per_loss_cost);
  year.inverse_liability = inverse_or_zero(terms.liability);
  year.expected_claims = static_cast<float>(terms.expected_claims);
  year.inverse_expected_claims = inverse_or_zero(terms.expected_claims);
  year.load_at_zero = static_cast<float>(fund.surplus_load.target * terms.expected_claims / fund.surplus_load.years);
  year.treaty_cost = static_cast<float>(terms.treaty_cost);
  year.deductible = static_cast<float>(fund.backstop.deductible * terms.liability);
  year.call_limit = std::isinf(fund.call.limit) ? boundless : bounded(fund.call.limit * terms.expected_claims);
  year.floor = level(fund.call.floor);
  year.ceiling = level(fund.dividend.ceiling);
  year.zero = level(0).excess;
}

// An axis that must hold what interest makes of the worst path can be left too coarse for the others.
void check_surplus_axis(const Model& model, const Axis& axis, double unit, int year) {
  if (unit > 0 && 1 / axis.inverse_unit > 2048 * unit)
    reject(
        "model '{}': by year {}, interest could take the surplus over too wide a range to be measured; use fewer "
        "years, or a lower interest or borrowing_rate",
        model.name, year + 1);
}

}  // namespace

Fund FundTables::constant_terms(const Contract& contract, ContractSlots& slots) {
  const FundTerms terms(contract.model, interest_);
  const SurplusLoad& load = terms.surplus_load;
  const double reserve_slope = terms.growth - terms.kept / load.years;
  const Fund fund{
      .claims_slot = slots.claims(),
      .first_band = static_cast<u32>(bands_.size()),
      .first_stretch = static_cast<u32>(stretches_.size()),
      .stretches = static_cast<u32>(load.table.size()),
      .growth = static_cast<float>(terms.growth),
      .inverse_growth = static_cast<float>(1 / terms.growth),
      .debt_margin = static_cast<float>(terms.debt_growth - terms.growth),
      .kept = static_cast<float>(terms.kept),
      .load_slope = static_cast<float>(-1 / load.years),
      .least_load = static_cast<float>(load.min),
      .most_load = static_cast<float>(load.max),
      .backstop_share = static_cast<float>(terms.backstop.share),
      .dividend_share = static_cast<float>(terms.dividend.share),
      .surplus_per_reserve = reserve_slope < 0 ? 0 : bounded(1 / std::max(reserve_slope, least_reserve_slope)),
      .backstop_leverage = bounded(1 / (1 - terms.backstop.share)),
      .dividend_leverage = bounded(terms.dividend.share / (1 - terms.dividend.share))};
  for (std::size_t i = 0; i < load.table.size(); ++i) {
    const LoadPoint& from = load.table[i];
    const LoadPoint& to = load.table[std::min(i + 1, load.table.size() - 1)];
    const double width = to.surplus - from.surplus;
    stretches_.push_back({static_cast<float>(from.surplus), static_cast<float>(from.load), static_cast<float>(width),
                          static_cast<float>(width > 0 ? (to.load - from.load) / width : 0)});
  }
  return fund;
}

PastClaims FundTables::past_claims(const Contract& contract, int year, double sign) const {
  if (year < first_year_) return {};
  return {static_cast<u32>(year), static_cast<float>(sign) * inverse_or_zero(total_liability(contract, year))};
}

std::vector<FundTables::Extent> FundTables::add_terms(const Contract& contract, double surplus) {
  ContractSlots slots(program_, contract, 0, years_);
  Fund& fund = funds_.emplace_back(constant_terms(contract, slots));
  const FundTerms rules(contract.model, interest_);
  std::vector<Extent> extents;
  Extent last{.centre = surplus};
  double discount = 1;
  double largest_loss_cost = 0;
  double carried_rounding = 0;
  for (int year = first_year_; year < years_; ++year) {
    const YearTerms terms = terms_in(contract, year, first_year_);
    const AverageYear average = average_year(rules, terms, surplus);
    surplus = average.closing_surplus;
    Extent extent{.spread = next_spread(contract, year, last.spread * rules.growth), .average_loss = average.loss};
    extent.centre = centre_for(contract.model, surplus, extent.spread);
    discount /= rules.growth;

    FundYear& entry = fund_years_.emplace_back();
    set_amounts(rules, terms, extent.centre, entry);
    entry.opening_centre = static_cast<float>(last.centre);
    entry.centre_gain = static_cast<float>(last.centre * rules.growth - extent.centre);
    entry.discount = static_cast<float>(discount);
    entry.survived = count_code(year);
    // A surplus that runs down to exactly 0 carries a few roundings of each year's income and claims.
    carried_rounding += 0x1p-22 * (std::abs(terms.mean_premium) + terms.expected_claims + terms.treaty_cost);
    entry.rounding = static_cast<float>(rounding_in(contract, losses_, year) + carried_rounding);
    double rated_years = 0;
    if (const std::optional<Experience>& experience = contract.model.experience) {
      entry.entering = past_claims(contract, year - experience->lag - 1, 1);
      entry.leaving = past_claims(contract, year - experience->lag - 1 - experience->years, -1);
      rated_years = experience->years;
    }

    const std::size_t year_band = bands_.size();
    double constant = 0;
    for (std::size_t k = 0; k < contract.treaties.size(); ++k) constant += slots.add_recovery(k, year, -1, bands_);
    entry.recovery_constant = static_cast<float>(constant);
    fund.bands = static_cast<u32>(bands_.size() - year_band);

    const double largest_claims = program_.range(fund.claims_slot, year).high;
    extent.largest_loss = largest_claims + std::abs(constant) + terms.treaty_cost;
    for (const RecoveryBand& band : std::span(bands_).subspan(year_band))
      extent.largest_loss += std::max(-program_.range(band, year).low, program_.range(band, year).high);
    largest_loss_cost = std::max(largest_loss_cost, largest_claims * entry.inverse_liability);
    extent.largest_premium =
        std::abs(terms.fixed_premium) + terms.premium_per_loss_cost * rated_years * largest_loss_cost;
    extent.mean_rate = std::max(terms.mean_premium, terms.expected_claims) * entry.inverse_liability;
    last = extents.emplace_back(extent);
  }
  return extents;
}

// Each axis covers all that its row can hold. `reach` bounds the size of the surplus, and `flows` that of any value.
FundScales FundTables::add(const Contract& contract, Layout& layout) {
  const std::vector<Extent> extents = add_terms(contract, contract.initial_surplus());
  const FundTerms rules(contract.model, interest_);
  FundScales scales{.first_loss_centre = extents[0].average_loss};
  double reach = contract.initial_surplus();
  double flows = 0;
  double largest_rate = 0;
  double first_unit = 0;
  for (int year = 0; year < years_; ++year) {
    const Extent& extent = extents[year];
    FundYear& entry = *(fund_years_.end() - years_ + year);
    double load = rules.largest_load() * extent.largest_premium;
    if (rules.surplus_load.max > 1) load = std::min(load, extent.largest_premium + entry.load_at_zero + reach);
    const double premium = extent.largest_premium + load;
    // Whatever part of a load only makes up a deficit takes the surplus no further from 0.
    const double income = rules.surplus_load.max > 1 ? 2 * extent.largest_premium + entry.load_at_zero : premium;
    reach = reach * std::max(rules.growth, rules.debt_growth) + income + extent.largest_loss + entry.floor.surplus;
    flows += entry.discount * (reach + premium);
    largest_rate = std::max(largest_rate, premium * entry.inverse_liability);
    scales.capital_bound += entry.discount * extent.largest_loss;
    scales.centres.push_back(extent.centre);

    const double unit = entry.discount * std::max(extent.spread / 2, 1e-5 * contract.expected_claims(year));
    if (year == 0) first_unit = unit;
    const double excess = 2 * entry.discount * (reach + std::abs(extent.centre));
    entry.surplus_axis = make_axis(unit, -excess, excess);
    entry.rate_axis = make_axis(extent.mean_rate / 16, -2 * largest_rate, 2 * largest_rate);
    entry.nudge = unit > 0 ? 0x1p-23F / entry.surplus_axis.inverse_unit : 0;
    check_surplus_axis(contract.model, entry.surplus_axis, unit, year);
    layout.add(entry.rate_axis);
    layout.add(entry.surplus_axis, year + 1 == years_);
  }
  Fund& fund = funds_.back();
  fund.most_capital = bounded(2 * scales.capital_bound);
  fund.first_loss_centre = static_cast<float>(scales.first_loss_centre);
  fund.deficit_axis = make_axis(first_unit / 4, 0, 2 * flows);
  fund.capital_axis = make_axis(first_unit / 4, -fund.most_capital, fund.most_capital);
  fund.first_loss_axis = make_axis(first_unit, -2 * flows * rules.growth, 2 * flows * rules.growth);
  fund.rise_axis = make_axis(extents[0].mean_rate / 256, 0, 4 * largest_rate);
  fund.value_axis = make_axis(first_unit / 4, -2 * flows, 2 * flows);
  layout.add(counting_axis(years_));
  layout.add(fund.deficit_axis, true);
  for (const Axis& axis : {fund.capital_axis, fund.first_loss_axis, fund.rise_axis}) layout.add(axis);
  for (u32 row = premium_value_row; row < fund_closing_rows; ++row)
    layout.add(row < called_row ? fund.value_axis : counting_axis(1));
  return scales;
}

void FundTables::add_restarted(const Contract& contract, double surplus, Layout& layout) {
  add_terms(contract, surplus);
  layout.add(counting_axis(years_ - first_year_ + 1));
}

double FundTables::work() const {
  return static_cast<double>(3 * fund_years_.size()) +
         static_cast<double>(bands_.size() + years_ * stretches_.size()) / 10;
}

FundKernel FundTables::upload(Arena& arena, const PoolKernel& pool) const {
  return {pool,
          static_cast<u32>(funds_.size()),
          static_cast<u32>(first_year_),
          arena.keep(funds_),
          arena.keep(fund_years_),
          arena.keep(bands_),
          arena.keep(stretches_)};
}

// The rules show in the tallies, but a price can change without moving any path to another code.
void FundTables::add_terms_to(Digest& digest) const {
  for (const FundYear& year : fund_years_)
    digest.add(year.opening_centre).add(year.discount).add(year.fixed_premium).add(year.treaty_cost).add(year.zero);
  for (const RecoveryBand& band : bands_) digest.add(band.attachment).add(band.low).add(band.high).add(band.amount);
}

}  // namespace granary::pool

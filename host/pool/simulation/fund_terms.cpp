#include "host/pool/simulation/fund_terms.hpp"

#include <cmath>

namespace granary::pool {
namespace {

// A load without limit is held to this many times the premium.
constexpr double unlimited_load = 1e6;

double load_slope(const LoadPoint& from, const LoadPoint& to) {
  return (to.load - from.load) / (to.surplus - from.surplus);
}

}  // namespace

FundTerms::FundTerms(const Model& model, double interest)
    : growth(1 + interest),
      debt_growth(1 + model.borrowing_rate.value_or(interest)),
      kept(1 - model.expense_ratio - model.backstop.value_or(Backstop{}).cost),
      surplus_load(model.surplus_load.value_or(SurplusLoad{.years = infinity})),
      backstop(model.backstop.value_or(Backstop{})),
      call(model.capital_call.value_or(CapitalCall{.limit = 0})),
      dividend(model.dividend.value_or(Dividend{.share = 0})) {
  surplus_load.max = std::min(surplus_load.max, unlimited_load);
}

double FundTerms::load(double premium, double surplus, double expected_claims) const {
  const std::vector<LoadPoint>& table = surplus_load.table;
  premium = std::max(premium, 0.0);
  if (table.empty())
    return std::clamp((surplus_load.target * expected_claims - surplus) / surplus_load.years,
                      surplus_load.min * premium, surplus_load.max * premium);
  const double multiple = expected_claims > 0 ? surplus / expected_claims : 0;
  double part = table[0].load;
  for (std::size_t i = 0; i + 1 < table.size(); ++i)
    part += load_slope(table[i], table[i + 1]) *
            (std::clamp(multiple, table[i].surplus, table[i + 1].surplus) - table[i].surplus);
  return premium * part;
}

double FundTerms::largest_load() const {
  double largest = std::max(std::abs(surplus_load.min), std::abs(surplus_load.max));
  for (const LoadPoint& point : surplus_load.table) largest = std::max(largest, std::abs(point.load));
  return largest;
}

bool FundTerms::is_steep(double premium_multiple) const {
  const std::vector<LoadPoint>& table = surplus_load.table;
  double steepest = table.empty() ? -1 / surplus_load.years : 0;
  for (std::size_t i = 0; i + 1 < table.size(); ++i)
    steepest = std::min(steepest, premium_multiple * load_slope(table[i], table[i + 1]));
  return growth + kept * steepest < 0;
}

double total_liability(const Contract& contract, int year) {
  double liability = 0;
  for (const Position& position : contract.positions) liability += position.liability_in(year);
  return liability;
}

YearTerms terms_in(const Contract& contract, int year, int first_year) {
  YearTerms terms{.liability = total_liability(contract, year),
                  .expected_claims = contract.priced_claims(year),
                  .treaty_cost = contract.treaty_cost(year),
                  .fixed_premium = contract.premium(year),
                  .mean_premium = contract.premium(year),
                  .mean_net_claims = contract.expected_claims(year) - contract.expected_recovery(year)};
  const std::optional<Experience>& experience = contract.model.experience;
  if (!experience) return terms;
  const double loaded = 1 + contract.model.loading;
  terms.premium_per_loss_cost = loaded * terms.liability / experience->years;
  terms.fixed_premium -= loaded * terms.expected_claims;  // What is left is any charge for treaties.
  double simulated = 0;
  for (int past = year - experience->lag - experience->years; past < year - experience->lag; ++past) {
    const int counted_as = std::max(past, 0);
    const double liability = total_liability(contract, counted_as);
    if (!(liability > 0)) continue;
    if (past < first_year)
      terms.fixed_premium += terms.premium_per_loss_cost * contract.priced_claims(counted_as) / liability;
    else
      simulated += contract.expected_claims(past) / liability;
  }
  terms.mean_premium = terms.fixed_premium + terms.premium_per_loss_cost * simulated;
  return terms;
}

AverageYear average_year(const FundTerms& fund, const YearTerms& year, double surplus) {
  const double premium = year.mean_premium + fund.load(year.mean_premium, surplus, year.expected_claims);
  const double income = premium * fund.kept - year.treaty_cost;
  const double reserves = std::max(surplus, 0.0) * fund.growth + income;
  const double uncovered = year.mean_net_claims - std::max(reserves, 0.0) - fund.backstop.deductible * year.liability;
  const double loss = year.mean_net_claims - income - fund.backstop.share * std::max(uncovered, 0.0);
  double closing = surplus * (surplus > 0 ? fund.growth : fund.debt_growth) - loss;
  if (year.expected_claims > 0)
    closing +=
        std::clamp(fund.call.floor * year.expected_claims - closing, 0.0, fund.call.limit * year.expected_claims);
  closing -= fund.dividend.share * std::max(closing - fund.dividend.ceiling * year.expected_claims, 0.0);
  return {loss, closing};
}

}  // namespace granary::pool

#pragma once

#include "kernels/pool/fund.hpp"
#include "kernels/pool/tile.hpp"

/// One year of a managed fund, forward and backward. docs/managed.md has the rules.
namespace granary::GRANARY_TARGET {

/// What a year brings whatever the surplus.
struct YearInputs {
  Tile base_premium;
  Tile net_claims;
};

/// What changed hands in a year.
struct YearFlows {
  Tile premium;
  Tile backstop;
  Tile loss;  ///< Net claims less the backstop and the income.
  Tile call;
  Tile dividend;
};

class FundRules {
 public:
  GRANARY_FN FundRules(const Fund& fund, const LoadStretch* stretches)
      : fund_(fund), stretches_(stretches + fund.first_stretch) {}

  /// Takes the excess from the year's opening to its close.
  GRANARY_FN YearFlows settle(const FundYear& year, const YearInputs& inputs, Tile& excess) const {
    YearFlows flows;
    const Tile surplus = excess + year.opening_centre;
    flows.premium = inputs.base_premium + load(year, max(inputs.base_premium, 0.F), surplus);
    const Tile income = fma(flows.premium, fund_.kept, -year.treaty_cost);
    const Tile reserves = fma(max(surplus, 0.F), fund_.growth, income);
    flows.backstop = max(inputs.net_claims - year.deductible - max(reserves, 0.F), 0.F) * fund_.backstop_share;
    flows.loss = inputs.net_claims - income - flows.backstop;
    const Tile carried = fma(min(surplus, 0.F), fund_.debt_margin, fma(excess, fund_.growth, year.centre_gain));
    const Tile before_call = carried - flows.loss;
    // In this form a call that reaches the floor leaves exactly the floor.
    const Tile after_call = max(before_call, min(before_call + year.call_limit, year.floor.excess));
    flows.call = after_call - before_call;
    flows.dividend = max(after_call - year.ceiling.excess, 0.F) * fund_.dividend_share;
    const Tile closing = after_call - flows.dividend;
    excess = select(closing < year.zero - year.rounding, closing, max(closing, year.zero));
    return flows;
  }

  /// The opening surplus from which on the year closes solvent, and with at least `closing`. It undoes the steps of
  /// settle() in turn, each of which is piecewise linear. A result below 0 says only that none is needed.
  [[nodiscard]] GRANARY_FN Tile surplus_needed(const FundYear& year, const YearInputs& inputs,
                                               const Tile& closing) const {
    // Half of the allowance is left for the rounding of a run that starts from the result.
    const Tile wanted = select(closing > 0.F, closing, -year.rounding / 2);
    const Tile above_ceiling = max(wanted - year.ceiling.surplus, 0.F);
    const Tile after_call = min(fma(above_ceiling, fund_.dividend_leverage, wanted), boundless);
    const Tile before_call = select(after_call > year.floor.surplus, after_call, after_call - year.call_limit);
    const Tile beyond_deductible = max(inputs.net_claims - year.deductible, 0.F);
    const Tile shared = min(max((before_call + year.deductible) * -fund_.backstop_leverage, 0.F), beyond_deductible);
    const Tile reserves = fma(shared, -fund_.backstop_share, before_call + inputs.net_claims);
    const Tile base_income = fma(inputs.base_premium, fund_.kept, -year.treaty_cost);
    const Tile kept_premium = max(inputs.base_premium, 0.F) * fund_.kept;
    return fund_.stretches == 0 ? surplus_under_formula(year, kept_premium, reserves - base_income)
                                : surplus_under_table(year, kept_premium, reserves - base_income);
  }

 private:
  [[nodiscard]] GRANARY_FN Tile load(const FundYear& year, const Tile& premium, const Tile& surplus) const {
    if (fund_.stretches == 0) {
      const Tile closing_the_gap = fma(surplus, fund_.load_slope, year.load_at_zero);
      return min(max(closing_the_gap, premium * fund_.least_load), premium * fund_.most_load);
    }
    const Tile multiple = surplus * year.inverse_expected_claims;
    Tile part = Tile{} + stretches_[0].load;
    GRANARY_ROLLED
    for (u32 i = 0; i + 1 < fund_.stretches; ++i) {
      Fetched<LoadStretch> stretch = stretches_[i];
      part = fma(min(max(multiple - stretch.surplus, 0.F), stretch.width), stretch.slope, part);
    }
    return premium * part;
  }

  // This and the next two solve growth surplus + kept load = amount for the surplus.
  [[nodiscard]] GRANARY_FN Tile surplus_at_load(const Tile& kept_premium, float load, const Tile& amount) const {
    return fma(kept_premium, -load, amount) * fund_.inverse_growth;
  }

  [[nodiscard]] GRANARY_FN Tile surplus_under_formula(const FundYear& year, const Tile& kept_premium,
                                                      const Tile& amount) const {
    const Tile at_least_load = surplus_at_load(kept_premium, fund_.least_load, amount);
    if (fund_.surplus_per_reserve == 0) return at_least_load;
    const Tile between = (amount - fund_.kept * year.load_at_zero) * fund_.surplus_per_reserve;
    return max(min(between, at_least_load), surplus_at_load(kept_premium, fund_.most_load, amount));
  }

  // The last point that falls short of the amount starts the stretch in which it is met for good.
  [[nodiscard]] GRANARY_FN Tile surplus_under_table(const FundYear& year, const Tile& kept_premium,
                                                    const Tile& amount) const {
    Tile surplus = surplus_at_load(kept_premium, stretches_[0].load, amount);
    GRANARY_ROLLED
    for (u32 i = 0; i < fund_.stretches; ++i) {
      Fetched<LoadStretch> stretch = stretches_[i];
      const float start = stretch.surplus * year.expected_claims;
      const Tile short_by = amount - fma(kept_premium, stretch.load, start * fund_.growth);
      const Tile gain = fma(kept_premium, stretch.slope * year.inverse_expected_claims, fund_.growth);
      // Where a stretch gains nothing, the next point falls short too, and replaces this one.
      surplus = select(short_by > 0.F, short_by / max(gain, 1 / boundless) + start, surplus);
    }
    return surplus;
  }

  const Fund& fund_;
  const LoadStretch* stretches_;
};

}  // namespace granary::GRANARY_TARGET

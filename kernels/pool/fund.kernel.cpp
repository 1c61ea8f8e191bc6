#include "kernels/pool/fund.hpp"

#include "kernels/pool/advance.hpp"
#include "kernels/pool/fund_rules.hpp"

namespace granary::GRANARY_TARGET {

template <>
inline constexpr u32 unroll<FundKernel> = tile_size;

// Reads one fund's inputs from the slots, one year after another.
class FundReader {
 public:
  GRANARY_FN FundReader(const FundKernel& kernel, const Fund& fund, ScratchArray<Tile> slots)
      : fund_(fund), slots_(slots), slot_count_(kernel.pool.losses.slot_count), band_(kernel.bands + fund.first_band) {}

  GRANARY_FN YearInputs read(const FundYear& year, u32 t) {
    experience_ = fma(claims(year.entering.year), year.entering.weight, experience_);
    experience_ = fma(claims(year.leaving.year), year.leaving.weight, experience_);
    Tile net = claims(t) + year.recovery_constant;
    GRANARY_ROLLED
    for (u32 i = 0; i < fund_.bands; ++i) net = add_band(net, *band_++, slots_ + t * slot_count_);
    return {fma(experience_, year.premium_per_loss_cost, year.fixed_premium), net};
  }

 private:
  [[nodiscard]] GRANARY_FN Tile claims(u32 t) const { return slots_.at(t * slot_count_ + fund_.claims_slot); }

  const Fund& fund_;
  ScratchArray<Tile> slots_;
  u32 slot_count_;
  const RecoveryBand* band_;
  Tile experience_{};  // The sum of the loss costs that rates are set from.
};

// What is kept of a path's years for the closing rows.
struct FundTotals {
  Tile deficit{};  // Like `survived`, it follows the years up to the first with a deficit, and then stays.
  TileWords survived{};
  Tile first_loss{};
  Tile rate{};
  Tile worst_rise{};
  Tile premiums{};
  Tile calls{};
  Tile dividends{};
  Tile backstop{};

  GRANARY_FN void add(const FundYear& year, const YearFlows& flows, const Tile& excess) {
    const auto ruined = deficit > 0.F;
    survived = select(ruined, survived, year.survived);
    deficit = select(ruined, deficit, (year.zero - excess) * year.discount);
    const Tile new_rate = flows.premium * year.inverse_liability;
    worst_rise = max(worst_rise, new_rate - rate);
    rate = new_rate;
    premiums = fma(flows.premium, year.discount, premiums);
    calls = fma(flows.call, year.discount, calls);
    dividends = fma(flows.dividend, year.discount, dividends);
    backstop = fma(flows.backstop, year.discount, backstop);
  }
};

// The least initial surplus with which a path survives, found from its last year back to its first.
GRANARY_FN Tile capital_needed(const FundRules& rules, const FundYear* years, u32 count, ScratchArray<Tile> kept) {
  Tile needed{};
  GRANARY_ROLLED
  for (u32 t = count; t-- > 0;) needed = rules.surplus_needed(years[t], {kept[2 * t], kept[2 * t + 1]}, needed);
  return needed;
}

GRANARY_STAGE void advance_fund(const FundKernel& kernel, u32 index, ScratchArray<Tile> slots, ScratchArray<Tile> kept,
                                RowWriter& rows) {
  const Fund fund = kernel.funds[index];
  const u32 count = kernel.pool.years;
  const FundYear* years = kernel.fund_years + u64{index} * count;
  const FundRules rules(fund, kernel.stretches);
  FundReader reader(kernel, fund, slots);
  FundTotals totals;
  totals.rate = Tile{} + boundless;  // The first year has no rise.
  Tile excess{};
  GRANARY_ROLLED
  for (u32 t = 0; t < count; ++t) {
    Fetched<FundYear> year = years[t];
    const YearInputs inputs = reader.read(year, t);
    kept[2 * t] = inputs.base_premium;
    kept[2 * t + 1] = inputs.net_claims;
    const YearFlows flows = rules.settle(year, inputs, excess);
    if (t == 0) totals.first_loss = flows.loss;
    totals.add(year, flows, excess);
    rows.write(encode(year.rate_axis, totals.rate));
    rows.write(encode(year.surplus_axis, fma(excess, -year.discount, -year.nudge)));
  }
  const auto ruined = totals.deficit > 0.F;
  const Tile capital = min(max(capital_needed(rules, years, count, kept), -fund.most_capital), fund.most_capital);
  rows.write(select(ruined, totals.survived, encode_count(count)));
  rows.write(select(ruined, encode(fund.deficit_axis, totals.deficit), no_code));
  rows.write(encode(fund.capital_axis, capital));
  rows.write(encode(fund.first_loss_axis, totals.first_loss - fund.first_loss_centre));
  rows.write(encode(fund.rise_axis, totals.worst_rise));
  rows.write(encode(fund.value_axis, totals.premiums));
  rows.write(encode(fund.value_axis, totals.calls));
  rows.write(encode(fund.value_axis, totals.dividends));
  rows.write(encode(fund.value_axis, totals.backstop));
  const float rounding = years[count - 1].rounding;
  rows.write(select(totals.calls > rounding, encode_count(1U), encode_count(0U)));
  rows.write(select(totals.backstop > rounding, encode_count(1U), encode_count(0U)));
}

GRANARY_STAGE void restart_fund(const FundKernel& kernel, u32 index, ScratchArray<Tile> slots, RowWriter& rows) {
  const Fund fund = kernel.funds[index];
  const u32 count = kernel.pool.years - kernel.restart;
  const FundYear* years = kernel.fund_years + u64{index} * count;
  const FundRules rules(fund, kernel.stretches);
  FundReader reader(kernel, fund, slots);
  Tile excess{};
  TileWords first_solvent = TileWords{} + (count + 1);
  GRANARY_ROLLED
  for (u32 t = 0; t < count; ++t) {
    Fetched<FundYear> year = years[t];
    rules.settle(year, reader.read(year, kernel.restart + t), excess);
    first_solvent = select(excess < year.zero, first_solvent, min(first_solvent, t + 1));
  }
  rows.write(encode_count(first_solvent));
}

template <FormOf<FundKernel> Kernel>
GRANARY_FN void run(const Kernel& kernel, Work work) {
  const ScratchArray<Tile> slots = draw_years(kernel.pool, drawer_for(kernel, kernel.pool.losses, work), work);
  const ScratchArray<Tile> kept = work.bulk.take<Tile>(2 * kernel.pool.years);
  RowWriter rows(kernel.records, work.first);
  advance_models(kernel.pool, slots, rows);
  GRANARY_ROLLED
  for (u32 index = 0; index < kernel.fund_count; ++index) {
    if (kernel.restart == 0)
      advance_fund(kernel, index, slots, kept, rows);
    else
      restart_fund(kernel, index, slots, rows);
  }
}

GRANARY_KERNEL(FundKernel);
GRANARY_KERNEL(Extended<FundKernel>);

}  // namespace granary::GRANARY_TARGET

#pragma once

#include "kernels/pool/pool.hpp"

/// The tables of managed funds, whose premiums and payments follow their claims and their surplus. A rule that a fund
/// does not have is given terms under which it does nothing.
///
/// A path is followed as its *excess*: the surplus less a centre that the host chooses for each year. The centre is 0
/// unless the surplus is sure to be far from 0, so a float holds the excess as precisely as it holds the claims.
namespace granary {

/// Stands for an amount without limit, or a slope without end. Unlike infinity, it gives 0 when multiplied by 0.
inline constexpr float boundless = 1e30F;

/// A point of a table of loads, and the stretch that runs from it to the next. The last stretch has no width.
struct alignas(16) LoadStretch {
  float surplus;  ///< With the width, a multiple of the year's expected claims.
  float load;
  float width;
  float slope;
};

/// An earlier year's claims, and the weight with which they join the sum of loss costs that rates are set from.
struct PastClaims {
  u32 year;
  float weight;
};

/// A level of the surplus, and the same less the year's closing centre.
struct Level {
  float surplus;
  float excess;
};

struct FundYear {
  Axis surplus_axis;
  Axis rate_axis;

  PastClaims entering;
  PastClaims leaving;
  float fixed_premium;  ///< The premium before any load is this, plus premium_per_loss_cost times that sum.
  float premium_per_loss_cost;
  float inverse_liability;
  float expected_claims;
  float inverse_expected_claims;
  float load_at_zero;  ///< The load at a surplus of 0, before its limits.

  float recovery_constant;  ///< Net claims are the claims, plus this, plus the bands.
  float treaty_cost;
  float deductible;
  float call_limit;
  Level floor;
  Level ceiling;

  float opening_centre;
  float centre_gain;  ///< The opening centre with interest, less the closing centre.
  float zero;         ///< The excess at which the closing surplus is 0.
  float rounding;     ///< A surplus that is below 0 by no more than this counts as 0.
  float discount;
  float nudge;  ///< One code of the axis. It keeps a surplus of exactly 0 out of the bin of the least deficits.
  u32 survived;
};

struct Fund {
  Axis deficit_axis;
  Axis capital_axis;
  Axis first_loss_axis;
  Axis rise_axis;
  Axis value_axis;
  u32 claims_slot;
  u32 bands;  ///< In each year.
  u32 first_band;
  u32 first_stretch;
  u32 stretches;  ///< 0 unless the load is read from a table.

  float growth;  ///< 1 + interest.
  float inverse_growth;
  float debt_margin;  ///< The borrowing rate less the interest.
  float kept;         ///< The part of the premium that expenses and the backstop leave.
  float load_slope;
  float least_load;  ///< With most_load, a part of the premium.
  float most_load;
  float backstop_share;
  float dividend_share;

  /// For working backward. Between the load's limits, reserves grow by 1 with this much more opening surplus. It is 0
  /// if they do not grow.
  float surplus_per_reserve;
  float backstop_leverage;  ///< 1 / (1 - share)
  float dividend_leverage;  ///< share / (1 - share)
  float most_capital;       ///< A path that needs more is recorded as needing this.
  float first_loss_centre;
};

/// A fund's rows: the premium rate and then -discount excess for each year, the closing rows of a passive model, and
/// then these. Values are sums over the years, discounted to the start.
enum FundRow : u32 {
  first_loss_row = closing_rows,  ///< The first year's loss before any call or dividend, less its centre.
  worst_rise_row,                 ///< The largest rise of the premium rate from one year to the next.
  premium_value_row,
  call_value_row,
  dividend_value_row,
  backstop_value_row,
  called_row,  ///< With backstopped_row, 1 if it happened in any year, and otherwise 0.
  backstopped_row,
  fund_closing_rows
};

/// Advances a case's passive models, and then its managed funds, on the same draws.
struct FundKernel {
  PoolKernel pool;
  u32 fund_count;
  /// 0 for a whole run. Otherwise the funds start after this many years, and each has one row: the number of years
  /// until it is solvent, or one more than it was followed for.
  u32 restart;
  const Fund* funds;
  const FundYear* fund_years;  ///< Fund after fund, from the year in which they start.
  const RecoveryBand* bands;
  const LoadStretch* stretches;
  Records records;

  /// A fund keeps two amounts of each year, from which it works back to its capital.
  [[nodiscard]] GRANARY_SHARED_FN ScratchSize scratch() const {
    return {pool.scratch().fast, pool.scratch().bulk + 2 * pool.years};
  }
};

}  // namespace granary

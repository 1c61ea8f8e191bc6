#pragma once

#include "kernels/copula/frailty_table.hpp"
#include "kernels/copula/t_table.hpp"
#include "kernels/core/alias_tables.hpp"
#include "kernels/tally/records.hpp"

namespace granary {

/// Innovations drawn by choosing a stratum, which is a residual or a slice of a distribution, and a place within it.
/// A source is one such choice. Table t of source s is alias table t sources + s; table 0 is the untilted one.
struct RuinStrata {
  AliasTables choice;
  u32 sources;             ///< 1 if one choice serves all lines, else one for each line.
  u32 cubic;               ///< Whether a stratum holds a cubic in a uniform, in place of one value.
  const float* values;     ///< [line][stratum][1 or 4]
  const float* log_ratio;  ///< Laid out as the alias tables: ln(true probability / tilted probability).
};

/// Innovations drawn from margins under a copula, which for independent margins has the identity as its factor.
/// Not in use if `rank` is 0.
struct RuinCopula {
  u32 rank;
  const float* factor;  ///< [line][rank], zero above the diagonal.
  const Curve* margins;
  const TTable* t_table;        ///< Null unless the copula is t.
  const FrailtyTable* frailty;  ///< Null unless it is Gumbel's or Clayton's, which take no factor.
};

/// The random part of the lines, Y(n) = A Y(n-1) + X(n) - centre from Y(0) = 0. The host adds the rest.
struct RuinProcess {
  Stream stream;
  u32 lines;
  const float* coefficients;  ///< [line][line]
  const float* signs;         ///< What a unit of each line costs the insurer.
  const float* discount;      ///< [period]
  RuinStrata strata;
  RuinCopula copula;
  u32 words;    ///< The random words of a period.
  u32 stretch;  ///< The periods that are drawn together.

  [[nodiscard]] GRANARY_SHARED_FN u32 blocks() const { return (stretch * words + 3) / 4; }
  [[nodiscard]] GRANARY_SHARED_FN u32 scratch_words() const { return 4 * blocks() + (stretch + 1) * lines; }
};

/// Cell c = premium capitals + capital records its period of ruin, from 0, in row 2 c, and its deficit in row 2 c + 1.
struct RuinGrid {
  u32 premiums;
  u32 capitals;
  const float* capital;
  float least_capital;
  Axis deficit;
};

/// Plain paths of the autoregression, which all cells share.
struct RuinPaths {
  RuinProcess process;
  RuinGrid grid;
  u32 periods;
  const float* drift;  ///< [period][premium]: the part of the discounted cumulative net loss that is not random.
  Records records;

  [[nodiscard]] GRANARY_SHARED_FN ScratchSize scratch() const { return {process.scratch_words() + grid.premiums}; }
};

/// Which tilted table serves each period of a path that aims at ruin in a target period n: in period k up to n it is
/// table[direction[n - k] levels + min(level[n] + fade[k], levels - 1)].
struct TiltSchedule {
  AliasTables target;
  u32 levels;
  const u32* level;
  const u32* fade;
  const u32* direction;
  const u32* table;
  const float* tilt;        ///< [target]: its theta.
  const float* log_weight;  ///< [target]: -ln(its probability times the scale of the recorded weights).
};

/// Tilted paths for one cell. A ruined path records its weight W, W d and W (1 + d), d being its deficit.
struct TiltedRuinPaths {
  RuinProcess process;
  TiltSchedule schedule;
  const float* drift;  ///< [period], less the capital.
  Axis axis;
  Records records;

  [[nodiscard]] GRANARY_SHARED_FN ScratchSize scratch() const { return {process.scratch_words()}; }
};

/// Compound Poisson paths, claim by claim.
struct PoissonRuinPaths {
  Stream stream;
  RuinStrata claims;
  RuinGrid grid;
  float mean_wait;
  float horizon;
  const float* premium;
  Records records;

  [[nodiscard]] GRANARY_SHARED_FN ScratchSize scratch() const { return {2 * grid.premiums}; }
};

}  // namespace granary

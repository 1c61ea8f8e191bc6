#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "host/base/core/matrix.hpp"
#include "host/base/core/numbers.hpp"
#include "host/models/copula/copula.hpp"
#include "host/models/fit/distribution.hpp"

namespace granary::ruin {

/// The law of X(n) - shift: resampled residuals, or else a distribution for each line.
struct Innovations {
  Matrix residuals;        ///< A row for each period.
  bool whole_rows = true;  ///< Otherwise each line is resampled on its own.
  std::vector<Distribution> margins;
  CopulaLaw copula;  ///< It joins the margins.
  Matrix factor;     ///< Of the copula's correlation. Empty for independent margins.

  [[nodiscard]] bool resampled() const { return margins.empty(); }
  [[nodiscard]] bool has_copula() const { return copula.kind != Copula::independent; }
};

/// Z(n) = A Z(n-1) + X(n), with X(n) independent from period to period.
struct Autoregression {
  std::vector<std::string> names;
  std::vector<bool> is_premium;  ///< Such a line is income at the start of a period; the others are claims at its end.
  Matrix coefficients;           ///< A: a row is an equation.
  std::vector<double> initial;   ///< Z(0)
  std::vector<double> shift;
  Innovations innovations;

  [[nodiscard]] std::size_t lines() const { return names.size(); }
};

/// Claims that arrive at `rate` per period in continuous time.
struct CompoundPoisson {
  double rate = 1;
  Distribution claims;
};

/// U(n) = (U(n-1) + premium) (1 + interest) - claims, for each premium and each U(0) among the capitals.
struct Surplus {
  std::vector<double> premiums;
  std::vector<double> capitals;
  double interest = 0;
  std::uint32_t horizon = 100;

  [[nodiscard]] std::size_t cells() const { return premiums.size() * capitals.size(); }
};

inline constexpr std::uint32_t most_periods = 10'000;

enum class Sampling { automatic, plain, tilted };

/// In the order of the enumeration.
inline std::vector<std::string> sampling_names() { return {"auto", "plain", "tilted"}; }

struct Simulation {
  std::uint64_t paths = 200'000;
  std::uint64_t seed = 1;
  Sampling sampling = Sampling::automatic;
};

/// What theory says of one premium.
struct Adjustment {
  double margin = absent;  ///< The premium with its interest, less the expected claims. Net profit is a margin above 0.
  bool certain_ruin = false;
  double coefficient = absent;
  double shortcut = absent;  ///< The coefficient if the claims were one exponential.
  std::string explanation;   ///< Why there is no coefficient.
};

/// What is found for one premium and one capital.
struct Cell {
  double bound = absent;           ///< On ruin at any time.
  double shortcut_bound = absent;  ///< exp(-shortcut capital)
  double ultimate = absent;        ///< Ruin at any time, where a formula or recursion gives it.
  Estimate probability;            ///< Ruin within the horizon.
  Estimate deficit;                ///< Discounted to period 0, given ruin.
  std::string method = "none";     ///< plain, tilted or recursion.
  std::vector<double> by_period;   ///< Ruin by each period, from the plain paths or the recursion.
};

/// Cells run through the capitals first.
struct Outlook {
  std::vector<Adjustment> adjustments;
  std::vector<Cell> cells;
  double mean_claims = absent;  ///< w'E[X], or the expected claims of a period.
  std::string no_bound;         ///< Why a coefficient gives no bound.
  bool approximate = false;     ///< As in Cumulant.
};

}  // namespace granary::ruin

#pragma once

#include <algorithm>
#include <span>

#include "host/base/core/numbers.hpp"
#include "host/pool/study/scope.hpp"
#include "host/pool/study/treaty_types.hpp"

namespace granary::pool {

/// A figure that a drift changes from year to year. Without one it has no values, and keeps its first year's. Past the
/// study's last year, which only the recovery test reaches, it stays as it is then.
struct Drifting {
  std::vector<double> by_year;

  [[nodiscard]] double in(int year, double first) const {
    return by_year.empty() ? first : by_year[std::min<std::size_t>(year, by_year.size() - 1)];
  }
};

/// What a pool takes on of one series: a layer of its loss cost, which for a full pool is all of it.
struct Position {
  std::size_t series = 0;
  double liability = 0;
  double growth = 0;
  std::optional<double> actual_rate;
  double width = unlimited;

  // Set by pricing, as loss costs.
  double attachment = 0;
  double priced_mean = 0;
  double true_mean = 0;  ///< Differs from the priced one under an unpriced shock, or where prices are held.
  double spread = 0;
  Drifting priced_means;
  Drifting true_means;

  /// Years count from 0 here and throughout the engine; results count them from 1.
  [[nodiscard]] double liability_in(int year) const;
  [[nodiscard]] double priced_mean_in(int year) const { return priced_means.in(year, priced_mean); }
  [[nodiscard]] double true_mean_in(int year) const { return true_means.in(year, true_mean); }
};

/// A treaty's one-year figures, as fractions of its base.
struct TreatyYear {
  double recovery = 0;
  double recovery_se = 0;
  double attaches = absent;
  double exhausts = absent;
  double risk_load = 0;     ///< What sd_load or wang adds to the recovery.
  double risk_load_se = 0;  ///< What it adds to the error.
};

/// The pricing pass falls into this many blocks of consecutive draws.
inline constexpr std::size_t pricing_blocks = 32;

/// slope clamp(subject / base - from, low, high)
struct Piece {
  double from;
  double low;
  double high;
  double slope;

  [[nodiscard]] double at(double ratio) const { return slope * std::clamp(ratio - from, low, high); }
};

/// Every type of treaty recovers base (sum of pieces - offset). The base is the subject's liability for a layer, and
/// its premium, net of earlier quota shares, for the others.
struct PlacedTreaty : TreatyScope {
  double attachment = 0;
  std::vector<double> base;
  std::vector<TreatyYear> years;
  /// Where the price is sampled: how the blocks of the pricing pass stray from their mean, as a vector of length 1. The
  /// product of two treaties' vectors is the correlation of their errors. Empty where it is not known.
  std::vector<double> error_direction;

  [[nodiscard]] std::vector<Piece> pieces() const;
  [[nodiscard]] double offset() const;
  /// Whether the cost follows from the expected recovery.
  [[nodiscard]] bool is_layer() const { return traits_of(terms.type).has_layer; }
  /// Whether it has no closed form: its recovery is not linear, and its subject is more than one series' layer.
  [[nodiscard]] bool needs_draws() const {
    return !traits_of(terms.type).linear && (positions.size() > 1 || !inuring.empty());
  }
  [[nodiscard]] double expected_recovery(int year) const { return base[year] * years[year].recovery; }
  /// The most that a layer pays; absent if it has no limit, or is no layer.
  [[nodiscard]] double limit(int year) const;
  [[nodiscard]] double cost(int year) const;
};

/// A model with its prices. All that it derives from them takes only + - * /, and so has the same bits on any machine.
struct Contract {
  /// With no prices yet. `held` is the model's series_of().
  Contract(const Case& owner, const Model& terms, const Simulation& simulation, std::span<const std::size_t> held);

  /// Call it once the positions are priced.
  void set_bases();

  [[nodiscard]] double premium_rate(const Position& position, int year = 0) const;
  [[nodiscard]] double premium(int year) const;
  [[nodiscard]] double priced_claims(int year) const;
  [[nodiscard]] double expected_claims(int year) const;
  [[nodiscard]] double treaty_cost(int year) const;
  [[nodiscard]] double expected_recovery(int year) const;
  [[nodiscard]] double initial_surplus() const;
  /// Whether any money changes hands by the treaty's expected recovery, so that an error in it matters.
  [[nodiscard]] bool pays_by_recovery(const PlacedTreaty& treaty) const {
    return treaty.is_layer() || model.charge_treaties;
  }

  /// What one year's loss costs, one for each series of the case and before any drift, come to. It is the kernel's
  /// arithmetic in doubles.
  struct Settlement {
    double claims = 0;
    std::vector<double> recoveries;  ///< By treaty.
    std::vector<double> subjects;    ///< By treaty, as fractions of their bases.
    [[nodiscard]] double net_claims() const;
  };
  [[nodiscard]] Settlement settle(std::span<const double> loss_costs, int year) const;
  /// The same, from one loss cost for each position.
  [[nodiscard]] Settlement settle_positions(std::span<const double> loss_costs, int year) const;

  Model model;
  std::vector<Position> positions;
  std::vector<PlacedTreaty> treaties;
  /// The surplus has finite moments below this order.
  double moment_limit = infinity;
  /// What loss costs are multiplied by, in truth and in prices, and the cap that then holds them.
  Drifting drift;
  Drifting priced_drift;
  double cap;
};

}  // namespace granary::pool

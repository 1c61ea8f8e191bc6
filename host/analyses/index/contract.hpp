#pragma once

#include <optional>
#include <string>

#include "host/models/copula/pair.hpp"

namespace granary::index {

/// Whether a low index pays, or a high one.
enum class Peril { drought, excess };

/// In the order of the enumeration.
inline std::vector<std::string> peril_names() { return {"drought", "excess"}; }

/// The terms as the user states them. Bands run from the most extreme index inward.
struct Contract {
  Peril peril = Peril::drought;
  std::vector<double> triggers;           ///< Values of the index; or else
  std::vector<double> trigger_quantiles;  ///< its quantiles; by default the quartiles.
  std::vector<double> payouts;            ///< Shares of the sum insured; by default 1, 1/2, 1/3, ...
  std::optional<double> poor_yield;       ///< By default the lowest quartile of the yield's margin.
  double sum_insured = 1;
  double rate = 0;  ///< A year.
  double term = 1;  ///< In years.

  [[nodiscard]] double discounted_sum() const;
  /// The quantiles that serve as triggers where no values are given: the stated ones, or else the quartiles.
  [[nodiscard]] std::vector<double> quantiles() const;
  [[nodiscard]] std::size_t band_count() const { return triggers.empty() ? quantiles().size() : triggers.size(); }
};

/// The bands for one sample. Band j pays where the index is beyond trigger j but not beyond an earlier one.
struct Bands {
  Peril peril = Peril::drought;
  std::vector<double> triggers;
  std::vector<double> payouts;

  [[nodiscard]] std::size_t size() const { return triggers.size(); }
  /// size() where nothing is paid. An index on a trigger is in the milder band, except that the last trigger pays.
  [[nodiscard]] std::size_t of(double index) const;
};

Bands bands_for(const Contract& contract, std::span<const double> index);

/// The premium of Handoyo and others (2020), by band.
struct BandPremiums {
  std::vector<double> observation_shares;  ///< P(N)
  std::vector<double> loss_shares;         ///< P(H)
  std::vector<double> premiums;            ///< The discounted sum insured times both.
};

BandPremiums premiums_from_shares(const Contract& contract, std::vector<double> observation_shares,
                                  std::vector<double> loss_shares);

/// An observation in band j has the loss (1 - C(u, v)) payout(j). For excess, u counts from the top.
BandPremiums band_premiums(const Contract& contract, const Bands& bands, const PairCopula& copula,
                           std::span<const double> index, std::span<const double> u, std::span<const double> v);

}  // namespace granary::index

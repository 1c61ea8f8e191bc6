#include "host/analyses/index/contract.hpp"

#include <cmath>

#include "host/base/stats/describe.hpp"

namespace granary::index {

double Contract::discounted_sum() const { return sum_insured * std::pow(1 + rate, -term); }

std::vector<double> Contract::quantiles() const {
  if (!trigger_quantiles.empty()) return trigger_quantiles;
  return peril == Peril::drought ? std::vector{0.25, 0.5, 0.75} : std::vector{0.75, 0.5, 0.25};
}

std::size_t Bands::of(double index) const {
  for (std::size_t band = 0; band < size(); ++band)
    if (peril == Peril::drought ? index < triggers[band] : index > triggers[band]) return band;
  return index == triggers.back() ? size() - 1 : size();
}

Bands bands_for(const Contract& contract, std::span<const double> index) {
  Bands bands{contract.peril, contract.triggers, contract.payouts};
  if (bands.triggers.empty()) {
    const std::vector<double> sorted = sorted_copy(index);
    for (const double p : contract.quantiles()) bands.triggers.push_back(quantile_of_sorted(sorted, p));
  }
  while (bands.payouts.size() < bands.size()) bands.payouts.push_back(1.0 / (bands.payouts.size() + 1));
  return bands;
}

BandPremiums premiums_from_shares(const Contract& contract, std::vector<double> observation_shares,
                                  std::vector<double> loss_shares) {
  std::vector<double> premiums(loss_shares.size());
  for (std::size_t band = 0; band < premiums.size(); ++band)
    premiums[band] = contract.discounted_sum() * observation_shares[band] * loss_shares[band];
  return {std::move(observation_shares), std::move(loss_shares), std::move(premiums)};
}

BandPremiums band_premiums(const Contract& contract, const Bands& bands, const PairCopula& copula,
                           std::span<const double> index, std::span<const double> u, std::span<const double> v) {
  std::vector<double> counts(bands.size());
  std::vector<double> losses(bands.size());
  for (std::size_t i = 0; i < index.size(); ++i) {
    const std::size_t band = bands.of(index[i]);
    if (band == bands.size()) continue;
    const double both_below = copula.cdf(u[i], v[i]);
    // The chance of an index as extreme as this one, together with a yield as low.
    const double both_worse = bands.peril == Peril::drought ? both_below : v[i] - both_below;
    ++counts[band];
    losses[band] += (1 - both_worse) * bands.payouts[band];
  }
  const double total = sum_of(losses);
  for (double& count : counts) count /= index.size();
  for (double& loss : losses) loss = total > 0 ? loss / total : 0;
  return premiums_from_shares(contract, counts, losses);
}

}  // namespace granary::index

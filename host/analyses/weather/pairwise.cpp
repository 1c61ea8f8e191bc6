#include "host/analyses/weather/pairwise.hpp"

#include <algorithm>
#include <cmath>

#include "host/analyses/weather/pair_density.hpp"
#include "host/base/stats/describe.hpp"

namespace granary::weather {

std::vector<StationPair> pairs_within(const Matrix& frechet, const Matrix& distances, double most) {
  std::vector<StationPair> pairs;
  for (std::size_t i = 0; i < frechet.rows(); ++i)
    for (std::size_t j = i + 1; j < frechet.rows(); ++j) {
      bool overlap = false;
      for (std::size_t t = 0; t < frechet.columns() && !overlap; ++t)
        overlap = !std::isnan(frechet(i, t) + frechet(j, t));
      if (overlap && distances(i, j) <= most) pairs.push_back({i, j, distances(i, j)});
    }
  return pairs;
}

double madogram_coefficient(std::span<const double> first_cdf, std::span<const double> second_cdf) {
  double sum = 0;
  double count = 0;
  for (std::size_t t = 0; t < first_cdf.size(); ++t) {
    const double gap = std::abs(first_cdf[t] - second_cdf[t]);
    if (std::isnan(gap)) continue;
    sum += gap;
    ++count;
  }
  return (count + sum) / (count - sum);
}

PairwiseLikelihood::PairwiseLikelihood(const Matrix& frechet, std::vector<StationPair> pairs, ThreadPool& pool)
    : frechet_(frechet), pairs_(std::move(pairs)), pool_(pool), jacobian_(frechet.columns()) {
  for (const StationPair& pair : pairs_)
    for (std::size_t t = 0; t < jacobian_.size(); ++t) {
      const double product = frechet(pair.first, t) * frechet(pair.second, t);
      if (!std::isnan(product)) jacobian_[t] -= 2 * std::log(product);
    }
}

std::vector<double> PairwiseLikelihood::by_year(const Dependence& dependence) const {
  const PairDensity density(dependence, frechet_);
  // About 512 parts, whatever the threads, so that the order of the sum is fixed.
  const std::size_t share = std::max<std::size_t>(32, pairs_.size() / 512);
  std::vector<std::vector<double>> parts(ceil_div(pairs_.size(), share));
  pool_.for_each(parts.size(), [&](std::size_t part) {
    parts[part].resize(jacobian_.size());
    for (std::size_t i = part * share; i < std::min((part + 1) * share, pairs_.size()); ++i)
      density.add(pairs_[i].first, pairs_[i].second, pairs_[i].distance, parts[part]);
  });
  std::vector<double> sums = jacobian_;
  for (const std::vector<double>& part : parts)
    for (std::size_t t = 0; t < sums.size(); ++t) sums[t] += part[t];
  return sums;
}

double PairwiseLikelihood::total(const Dependence& dependence) const { return sum_of(by_year(dependence)); }

// By central differences. `stacked` holds the record three times: as it is, with every z a little higher, and with
// every z a little lower.
Matrix PairwiseLikelihood::slopes(const Dependence& dependence) const {
  constexpr double step = 1e-3;
  const std::size_t stations = frechet_.rows();
  Matrix stacked(3 * stations, frechet_.columns());
  double* next = stacked.data();
  for (const double factor : {1.0, std::exp(step), std::exp(-step)})
    for (const double z : frechet_.values()) *next++ = z * factor;
  const PairDensity density(dependence, stacked);
  Matrix found(stations, frechet_.columns());
  pool_.for_each(stations, [&](std::size_t station) {
    std::vector<double> above(found.columns());
    std::vector<double> below(found.columns());
    for (const StationPair& pair : pairs_) {
      if (pair.first != station && pair.second != station) continue;
      const std::size_t other = pair.first == station ? pair.second : pair.first;
      density.add(stations + station, other, pair.distance, above);
      density.add(2 * stations + station, other, pair.distance, below);
    }
    for (std::size_t t = 0; t < above.size(); ++t) found(station, t) = (above[t] - below[t]) / (2 * step);
  });
  return found;
}

PairwiseLikelihood PairwiseLikelihood::thinned(std::size_t most) const {
  std::vector<StationPair> sorted = pairs_;
  std::ranges::stable_sort(sorted, {}, &StationPair::distance);
  const std::size_t step = ceil_div(sorted.size(), most);
  std::vector<StationPair> kept;
  for (std::size_t i = step / 2; i < sorted.size(); i += step) kept.push_back(sorted[i]);
  return {frechet_, std::move(kept), pool_};
}

}  // namespace granary::weather

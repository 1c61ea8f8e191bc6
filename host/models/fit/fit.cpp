#include "host/models/fit/fit.hpp"

#include <algorithm>
#include <cmath>

#include "host/base/core/fail.hpp"
#include "host/base/core/invariant.hpp"
#include "host/base/core/words.hpp"
#include "host/base/stats/describe.hpp"

namespace granary::fit {

double log_likelihood(const Distribution& distribution, std::span<const double> values) {
  double sum = 0;
  for (const double value : values) sum += distribution.log_density(value);
  return sum;
}

double kolmogorov_smirnov(const Distribution& distribution, std::span<const double> sorted) {
  const double n = sorted.size();
  double distance = 0;
  for (std::size_t i = 0; i < sorted.size(); ++i) {
    const double p = distribution.cdf(sorted[i]);
    distance = std::max({distance, p - i / n, (i + 1) / n - p});
  }
  return distance;
}

double anderson_darling(const Distribution& distribution, std::span<const double> sorted) {
  const double n = sorted.size();
  double sum = 0;
  for (std::size_t i = 0; i < sorted.size(); ++i) {
    const double p = distribution.cdf(sorted[i]);
    const double q = p < 0.99 ? 1 - p : distribution.survival(sorted[i]);  // In the tail, 1 - p would lose digits.
    sum += (2 * i + 1) * std::log(p) + (2 * (n - i) - 1) * std::log(q);
  }
  return -n - sum / n;
}

Criterion find_criterion(const std::string& name) {
  const auto found = std::ranges::find(criterion_names(), name);
  if (found == criterion_names().end()) reject("\"{}\" is no criterion; use one of {}", name, join(criterion_names()));
  return static_cast<Criterion>(found - criterion_names().begin());
}

double score(const Fit& fit, Criterion criterion) {
  switch (criterion) {
    case Criterion::ks:
      return fit.ks;
    case Criterion::ad:
      return fit.ad;
    case Criterion::aic:
      return fit.aic;
    case Criterion::bic:
      return fit.bic;
  }
  unreachable();
}

Fit fit_family(const std::string& family, std::span<const double> values) {
  const std::vector<double> sorted = sorted_copy(values);
  auto [distribution, remark] = estimate(family, sorted);
  Fit fit{family, std::move(distribution), std::move(remark)};
  if (!fit.distribution) return fit;
  fit.loglik = log_likelihood(*fit.distribution, sorted);
  if (!std::isfinite(fit.loglik)) return {family, {}, "its likelihood is beyond the range of the arithmetic"};
  fit.ks = kolmogorov_smirnov(*fit.distribution, sorted);
  // The exponential's threshold is the smallest value, and only the excesses of the others are left to test.
  fit.ad = anderson_darling(*fit.distribution, std::span(sorted).subspan(family == "exponential-threshold" ? 1 : 0));
  const double parameters = fit.distribution->values().size();
  fit.aic = 2 * parameters - 2 * fit.loglik;
  fit.bic = std::log(sorted.size()) * parameters - 2 * fit.loglik;
  return fit;
}

void sort_fits(std::vector<Fit>& fits, Criterion criterion) {
  std::ranges::stable_sort(fits, {}, [&](const Fit& fit) {
    return fit.distribution ? std::tuple(0, score(fit, criterion), fit.ks) : std::tuple(1, 0.0, 0.0);
  });
}

std::vector<Fit> rank_families(const std::vector<std::string>& families, std::span<const double> values,
                               Criterion criterion) {
  std::vector<Fit> fits;
  fits.reserve(families.size());
  for (const std::string& family : families) fits.push_back(fit_family(family, values));
  sort_fits(fits, criterion);
  return fits;
}

void require_a_fit(const std::vector<Fit>& sorted, const std::string& what) {
  if (sorted.empty()) reject("{}: no family was given to fit", what);
  const Fit& best = sorted.front();
  if (!best.distribution) reject("{}: no family can be fitted; for {}, {}", what, best.family, best.remark);
}

}  // namespace granary::fit

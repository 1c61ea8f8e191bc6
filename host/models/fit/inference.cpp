#include "host/models/fit/inference.hpp"

#include <cmath>

#include "host/base/core/random.hpp"
#include "host/base/stats/solve.hpp"
#include "host/base/stats/special.hpp"
#include "host/models/fit/family.hpp"

namespace granary::fit {
namespace {

/// A step in one parameter that changes the likelihood by about 1e-6: far above rounding, and still quadratic.
double curvature_step(const Objective& f, std::vector<double> at, std::size_t which) {
  const double centre = at[which];
  const double least = f(at);
  const double wanted = 1e-6 * (1 + 1e-3 * std::abs(least));
  double step = centre == 0 ? 1e-4 : 1e-4 * std::abs(centre);
  for (int attempt = 0; attempt < 60; ++attempt) {
    at[which] = centre + step;
    double rise = f(at) - least;
    at[which] = centre - step;
    rise += f(at) - least;
    if (rise > wanted / 4 && rise < wanted * 4) break;
    step *= !std::isfinite(rise) ? 0.1 : std::sqrt(wanted / std::max(rise, wanted * 1e-4));
  }
  return step;
}

}  // namespace

std::vector<double> standard_errors(const Distribution& fitted, std::span<const double> values) {
  const Family& family = find_family(fitted.family());
  const std::vector<double>& at = fitted.values();
  const double n = values.size();
  // The smallest of n exponentials is exponential with a scale n times smaller, and independent of the excesses.
  if (family.name == "exponential-threshold") return {at[0] * std::sqrt(n - 1) / n, at[0] / n};
  std::vector<double> errors(at.size(), absent);
  if ((family.name == "gev" || family.name == "gpd") && fitted.parameters().at("shape") <= irregular_shape)
    return errors;
  const Objective f = [&](std::span<const double> x) {
    return -log_likelihood(Distribution(family, {x.begin(), x.end()}), values);
  };
  std::vector<double> steps(at.size());
  for (std::size_t i = 0; i < at.size(); ++i) steps[i] = curvature_step(f, at, i);
  const std::vector<double> covariance = invert_positive_definite(hessian(f, at, steps));
  for (std::size_t i = 0; i < at.size(); ++i) errors[i] = std::sqrt(covariance[i * at.size() + i]);
  return errors;
}

PValues bootstrap_p_values(const Fit& fit, std::size_t size, int samples, std::uint64_t seed, ThreadPool& pool) {
  if (!fit.distribution) return {};
  std::vector<std::pair<double, double>> statistics(samples);
  pool.for_each(samples, [&](std::size_t sample) {
    Random random(stream_for(seed, StreamOwner::fit, 0), sample);
    std::vector<double> values(size);
    for (double& value : values) value = fit.distribution->quantile(random.uniform());
    const Fit again = fit_family(fit.family, values);
    statistics[sample] = {again.ks, again.ad};
  });
  PValues p{1, 1};
  for (const auto& [ks, ad] : statistics) {
    p.samples += !std::isnan(ks);
    p.ks += ks >= fit.ks;
    p.ad += ad >= fit.ad;
  }
  if (p.samples == 0) return {};
  return {p.ks / (p.samples + 1), p.ad / (p.samples + 1), p.samples};
}

ThresholdTest test_threshold(const Fit& fit, std::span<const double> values) {
  const std::string& base = find_family(fit.family).base;
  if (!fit.distribution || base.empty()) return {};
  const Fit plain = fit_family(base, values);
  if (!plain.distribution) return {};
  const double statistic = std::max(0.0, 2 * (fit.loglik - plain.loglik));
  const double n = values.size();
  // The exponential's threshold is on an edge, so the chi-squared law fails; n min / sum is beta(1, n - 1) exactly.
  return {statistic,
          base == "exponential" ? std::exp(-statistic * (n - 1) / (2 * n)) : chi_squared_survival(statistic, 1)};
}

}  // namespace granary::fit

#include "host/analyses/weather/margins.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "host/analyses/weather/stations.hpp"
#include "host/base/stats/describe.hpp"
#include "host/base/stats/ranks.hpp"
#include "host/base/stats/solve.hpp"
#include "host/models/fit/family.hpp"

namespace granary::weather {
namespace {

// The likelihood has no maximum at a shape of -1 or less, and the mean is infinite from 1.
constexpr double shape_limit = 0.99;

Margin margin_of(std::span<const double> x) { return Margin::from({x[0], x[1], x[2], x.size() > 3 ? x[3] : 0}); }

struct MarginLikelihood {
  std::span<const double> values;
  std::span<const double> times;

  [[nodiscard]] std::vector<double> by_year(std::span<const double> x) const {
    const Margin margin = margin_of(x);
    const Distribution gev = margin.at(0);
    std::vector<double> terms(values.size());
    for (std::size_t t = 0; t < values.size(); ++t)
      if (!std::isnan(values[t])) terms[t] = gev.log_density(values[t] - margin.trend * times[t]);
    return terms;
  }
  double operator()(std::span<const double> x) const { return -sum_of(by_year(x)); }
};

// From the Gumbel with the sample's moments, whose support holds every value.
Search gumbel_start(std::span<const double> values, std::span<const double> times, bool with_trend) {
  const std::vector<double> present = present_values(values);
  const double scale = deviation_of(present) * std::sqrt(6.0) / std::numbers::pi;
  Search search{.start = {mean_of(present) - std::numbers::egamma * scale, std::log(scale), 0},
                .steps = {scale / 4, 0.2, 0.1},
                .low = {-infinity, std::log(scale) - 12, -shape_limit},
                .high = {infinity, std::log(scale) + 5, shape_limit},
                .tolerance = 1e-6};
  if (!with_trend) return search;
  search.start.push_back(0);
  search.steps.push_back(scale / 4 / deviation_of(times));
  search.low.push_back(-infinity);
  search.high.push_back(infinity);
  return search;
}

void add_errors(MarginFit& fit, const MarginLikelihood& likelihood, const std::vector<double>& at,
                std::vector<double> steps) {
  for (double& step : steps) step *= 2e-4;
  const std::size_t size = at.size();
  const std::vector<double> inverse = invert_positive_definite(hessian(likelihood, at, steps));
  if (std::isnan(inverse[0]) || std::abs(fit.margin.shape) > shape_limit - 1e-3) return;
  const auto se = [&](std::size_t i) { return i < size ? std::sqrt(inverse[i * size + i]) : absent; };
  fit.se = {se(0), fit.margin.scale * se(1), se(2), se(3)};
  for (std::size_t j = 0; j < size; ++j) {
    std::vector<double> x = at;
    x[j] = at[j] + steps[j];
    const std::vector<double> above = likelihood.by_year(x);
    x[j] = at[j] - steps[j];
    const std::vector<double> below = likelihood.by_year(x);
    for (std::size_t t = 0; t < above.size(); ++t)
      for (std::size_t i = 0; i < size; ++i)
        fit.influence[t][i] += inverse[i * size + j] * (above[t] - below[t]) / (2 * steps[j]);
  }
}

}  // namespace

Distribution Margin::at(double time) const {
  static const fit::Family& gev = fit::find_family("gev");
  return {gev, {location + trend * time, scale, shape}};
}

Margin::Coordinates Margin::coordinates() const { return {location, std::log(scale), shape, trend}; }

Margin Margin::from(const Coordinates& coordinates) {
  return {coordinates[0], std::exp(coordinates[1]), coordinates[2], coordinates[3]};
}

MarginFit fit_margin(std::span<const double> values, std::span<const double> times, bool with_trend) {
  const MarginLikelihood likelihood{values, times};
  const Search search = gumbel_start(values, times, with_trend);
  const Minimum best = minimize(likelihood, search);
  MarginFit fit{.margin = margin_of(best.at), .loglik = -best.value};
  fit.influence.resize(values.size());
  add_errors(fit, likelihood, best.at, search.steps);
  return fit;
}

std::vector<double> frechet_by_gev(std::span<const double> values, std::span<const double> times,
                                   const Margin& margin) {
  const Distribution gev = margin.at(0);
  std::vector<double> z(values.size(), absent);
  for (std::size_t t = 0; t < values.size(); ++t)
    if (!std::isnan(values[t]))
      z[t] = -1 / std::log1p(-std::clamp(gev.survival(values[t] - margin.trend * times[t]), 1e-12, 1 - 1e-12));
  return z;
}

std::vector<double> frechet_by_rank(std::span<const double> values, std::span<const double> times, double trend) {
  std::vector<double> z(values.size());
  for (std::size_t t = 0; t < values.size(); ++t) z[t] = values[t] - trend * times[t];
  const std::vector<double> shares = pseudo_observations(present_values(z));
  auto share = shares.begin();
  for (double& value : z)
    if (!std::isnan(value)) value = -1 / std::log(*share++);
  return z;
}

std::vector<double> shifts_through_gev(std::span<const double> z, std::span<const double> times, const MarginFit& fit,
                                       std::span<const double> slopes) {
  const double shape = std::abs(fit.margin.shape) < 1e-6 ? 1e-6 : fit.margin.shape;
  Margin::Coordinates by_coordinate{};
  for (std::size_t t = 0; t < z.size(); ++t) {
    if (std::isnan(z[t])) continue;
    const double log_z = std::log(z[t]);
    const double by_location = -std::exp(-shape * log_z) / fit.margin.scale;
    const double by_log_scale = std::expm1(-shape * log_z) / shape;
    const Margin::Coordinates derivatives{by_location, by_log_scale, -(by_log_scale + log_z) / shape,
                                          by_location * times[t]};
    for (std::size_t k = 0; k < derivatives.size(); ++k) by_coordinate[k] += slopes[t] * derivatives[k];
  }
  std::vector<double> shifts(z.size());
  for (std::size_t t = 0; t < z.size(); ++t)
    shifts[t] = std::inner_product(by_coordinate.begin(), by_coordinate.end(), fit.influence[t].begin(), 0.0);
  return shifts;
}

// Year t raises F at year u by (1[z_t < z_u] - F) / (n + 1), with ties counting a half, and d log z = z dF / F.
std::vector<double> shifts_through_ranks(std::span<const double> z, std::span<const double> slopes) {
  const auto years = static_cast<double>(present_values(z).size());
  std::vector<double> shifts(z.size());
  for (std::size_t u = 0; u < z.size(); ++u) {
    if (std::isnan(z[u])) continue;
    const double cdf = std::exp(-1 / z[u]);
    const double weight = slopes[u] * z[u] / cdf / (years + 1);
    const double mean = (cdf * (years + 1) - 0.5) / years;
    for (std::size_t t = 0; t < z.size(); ++t) {
      if (std::isnan(z[t])) continue;
      const double below = z[t] < z[u] ? 1 : 0;
      const double share_of_rank = z[t] == z[u] ? 0.5 : below;
      shifts[t] += weight * (share_of_rank - mean);
    }
  }
  return shifts;
}

}  // namespace granary::weather

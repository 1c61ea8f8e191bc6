#include "host/analyses/ruin/cumulant.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "host/analyses/ruin/algebra.hpp"
#include "host/analyses/ruin/nodes.hpp"
#include "host/base/stats/describe.hpp"
#include "host/base/stats/solve.hpp"

namespace granary::ruin {
namespace {

// The integral of exp(tx) times the density, split at the integrand's peak and scaled by it.
double integrated_cumulant(const Distribution& distribution, double t) {
  const auto exponent = [&](double x) { return t * x + distribution.log_density(x); };
  const auto outward = [&](double log_tail) {
    return t > 0 ? distribution.upper_quantile(std::exp(-log_tail)) : distribution.quantile(std::exp(-log_tail));
  };
  const double log_tail = minimize_between([&](double y) { return y - t * outward(y); }, std::numbers::ln2, 600);
  const double peak = outward(log_tail);
  const double height = t * peak - log_tail;
  const double spread = distribution.quantile(0.75) - distribution.quantile(0.25);
  const auto side = [&](double end) {
    const double step = std::copysign(spread, end - peak);
    const auto integrand = [&](double y) {
      const double value = std::exp(exponent(peak + step * y) - height);
      return std::isfinite(value) ? value : 0;
    };
    return end == peak ? 0 : spread * integrate(integrand, 0, (end - peak) / step);
  };
  return height + std::log(side(distribution.quantile(0)) + side(distribution.quantile(1)));
}

double log_mgf(const Distribution& distribution, double t) {
  if (t == 0) return 0;
  const std::string& family = distribution.family();
  const std::vector<double>& p = distribution.values();
  if (family == "normal") return t * p[0] + square(t * p[1]) / 2;
  if (family == "logistic")
    return t * p[0] - std::log(std::sin(std::numbers::pi * t * p[1]) / (std::numbers::pi * t * p[1]));
  if (family.starts_with("exponential")) return t * distribution.quantile(0) - std::log1p(-t * p[0]);
  if (family.starts_with("gamma")) return t * distribution.quantile(0) - p[0] * std::log1p(-t * p[1]);
  return integrated_cumulant(distribution, t);
}

Cumulant sample_cumulant(const std::vector<double>& values) {
  const auto at = [values](double t) {
    std::vector<double> exponents = values;
    for (double& exponent : exponents) exponent *= t;
    return log_sum_exp(exponents) - std::log(values.size());
  };
  return {at, infinity, std::ranges::max(values)};
}

std::vector<Cumulant> independent_parts(const Innovations& law, const std::vector<double>& weights) {
  if (law.resampled() && law.whole_rows) return {sample_cumulant(times(law.residuals, weights))};
  std::vector<Cumulant> parts;
  for (std::size_t line = 0; line < weights.size(); ++line) {
    if (law.resampled()) {
      std::vector<double> values = column_of(law.residuals, line);
      for (double& value : values) value *= weights[line];
      parts.push_back(sample_cumulant(values));
    } else if (weights[line] != 0) {
      parts.push_back(cumulant_of(law.margins[line], weights[line]));
    }
  }
  return parts;
}

}  // namespace

double log_sum_exp(std::span<const double> exponents) {
  const double top = std::ranges::max(exponents);
  double sum = 0;
  for (const double exponent : exponents) sum += std::exp(exponent - top);
  return top + std::log(sum);
}

double mgf_limit(const Distribution& distribution, double weight) {
  // Of all the families, the logistic alone has a lower tail as heavy as an exponential's.
  const bool binds = weight > 0 || (weight < 0 && distribution.family() == "logistic");
  return binds ? distribution.mgf_limit() / std::abs(weight) : infinity;
}

Cumulant cumulant_of(const Distribution& distribution, double weight) {
  return {[=](double t) { return log_mgf(distribution, t * weight); }, mgf_limit(distribution, weight),
          weight * distribution.quantile(weight > 0 ? 1 : 0)};
}

Cumulant cumulant_of(const Autoregression& model, const std::vector<double>& weights) {
  const double shift = dot(weights, model.shift);
  std::vector<Cumulant> parts = independent_parts(model.innovations, weights);
  Cumulant sum{.largest = shift};
  for (const Cumulant& part : parts) {
    sum.limit = std::min(sum.limit, part.limit);
    sum.largest += part.largest;
  }
  if (model.innovations.has_copula() && sum.limit > 0) {
    parts = {copula_cumulant(model.innovations, weights)};
    sum.reliable = parts[0].reliable;
    sum.approximate = parts[0].approximate;
  }
  sum.at = [parts, shift](double t) {
    double total = t * shift;
    for (const Cumulant& part : parts) total += part.at(t);
    return total;
  };
  return sum;
}

double positive_root(const std::function<double(double)>& f, double guess, double limit) {
  double low = std::min(guess, limit / 2);
  for (int halvings = 0; !(f(low) < 0); ++halvings, low /= 2)
    if (halvings == 100) return absent;
  for (int step = 0; step < 200; ++step) {
    const double high = std::min(2 * low, (low + limit) / 2);
    if (high >= limit * (1 - 1e-14)) return std::isfinite(limit) ? low : absent;
    const double value = f(high);
    if (!std::isfinite(value)) return absent;
    if (value >= 0) return find_root(f, low, high);
    low = high;
  }
  return absent;
}

}  // namespace granary::ruin

#include "host/models/fit/equations.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <vector>

#include "host/base/core/numbers.hpp"
#include "host/base/stats/describe.hpp"
#include "host/base/stats/solve.hpp"
#include "host/base/stats/special.hpp"

namespace granary::fit {
namespace {

/// A concave function of two variables near a point.
struct Local {
  double value = 0;
  Pair slope{};
  std::array<double, 3> bend{};  ///< Minus the second derivatives: 00, 01 and 11.
};

/// Newton's method, with steps halved until they gain. The function is of the order of 1, and NaN where not allowed.
template <class Concave>
Pair climb(const Concave& local_at, Pair at) {
  Local here = local_at(at);
  for (int iteration = 0; iteration < 200; ++iteration) {
    const auto [a, b, c] = here.bend;
    const Pair step{(c * here.slope[0] - b * here.slope[1]) / (a * c - b * b),
                    (a * here.slope[1] - b * here.slope[0]) / (a * c - b * b)};
    const double promised = step[0] * here.slope[0] + step[1] * here.slope[1];
    if (!(promised > 0)) break;
    if (promised < 1e-13) return {at[0] + step[0], at[1] + step[1]};
    for (int halvings = 0;; ++halvings) {
      if (halvings == 40) return at;
      const Pair next{at[0] + std::ldexp(step[0], -halvings), at[1] + std::ldexp(step[1], -halvings)};
      const Local there = local_at(next);
      if (!(there.value >= here.value)) continue;
      at = next;
      here = there;
      break;
    }
  }
  return at;
}

std::vector<double> standardised(std::span<const double> values, Pair moments) {
  std::vector<double> scores(values.begin(), values.end());
  for (double& value : scores) value = (value - moments[0]) / moments[1];
  return scores;
}

/// log k - digamma(k), by its series where the two would cancel.
double digamma_gap(double k) {
  return k < 1e3 ? std::log(k) - digamma(k) : (0.5 + (1.0 / 12 - 1 / (120 * k * k)) / k) / k;
}

}  // namespace

Pair solve_normal(std::span<const double> values) {
  return {mean_of(values), std::sqrt(variance_of(values) * (values.size() - 1) / values.size())};
}

Pair solve_logistic(std::span<const double> values) {
  const Pair moments = solve_normal(values);
  const std::vector<double> scores = standardised(values, moments);
  const double weight = 1.0 / values.size();
  // The likelihood is concave in a = 1 / scale and b = location / scale.
  const auto local_at = [&](Pair at) {
    Local local{std::log(at[0]), {1 / at[0], 0}, {1 / square(at[0]), 0, 0}};
    for (const double x : scores) {
      const double z = at[0] * x - at[1];
      const double tail = std::exp(-std::abs(z));
      const double pull = weight * std::copysign((1 - tail) / (1 + tail), z);
      const double bend = weight * 2 * tail / square(1 + tail);
      local.value -= weight * (std::abs(z) + 2 * std::log(1 + tail));
      local.slope = {local.slope[0] - pull * x, local.slope[1] + pull};
      local.bend = {local.bend[0] + bend * x * x, local.bend[1] - bend * x, local.bend[2] + bend};
    }
    return local;
  };
  const auto [a, b] = climb(local_at, {std::numbers::pi / std::numbers::sqrt3, 0});
  return {moments[0] + moments[1] * b / a, moments[1] / a};
}

Pair solve_gumbel(std::span<const double> values) {
  const Pair moments = solve_normal(values);
  const std::vector<double> scores = standardised(values, moments);
  const double least = std::ranges::min(scores);
  if (!(least < 0)) return {absent, absent};
  double total = 0;
  // The scale equals the mean less the mean weighted by exp(-x / scale).
  const auto excess = [&](double scale) {
    double weighted = 0;
    total = 0;
    for (const double x : scores) {
      const double weight = std::exp((least - x) / scale);
      total += weight;
      weighted += weight * x;
    }
    return scale + weighted / total;
  };
  const double scale = find_root(excess, -least / (values.size() + 1.0), -2 * least);
  excess(scale);  // Leaves `total` at the root.
  return {moments[0] + moments[1] * (least - scale * std::log(total / values.size())), moments[1] * scale};
}

Pair solve_gamma(std::span<const double> values) {
  const double mean = mean_of(values);
  double gap = 0;  // The log of the mean less the mean of the logs, as a sum of terms that are not negative.
  for (const double value : values) gap += (value / mean - 1 - std::log(value / mean)) / values.size();
  if (!(gap > 0 && gap < infinity)) return {absent, absent};
  // log k - digamma(k) lies between 1 / (2 k) and 1 / k, which brackets the root.
  const double shape = find_root([&](double k) { return digamma_gap(k) - gap; }, 0.49 / gap, 1.01 / gap);
  return {shape, mean / shape};
}

Pair solve_beta(std::span<const double> values) {
  Pair logs{};
  for (const double x : values)
    logs = {logs[0] + std::log(x) / values.size(), logs[1] + std::log1p(-x) / values.size()};
  const auto local_at = [&](Pair at) {
    const auto [a, b] = at;
    if (!(a > 0 && b > 0)) return Local{absent};
    return Local{a * logs[0] + b * logs[1] + log_gamma(a + b) - log_gamma(a) - log_gamma(b),
                 {logs[0] + digamma(a + b) - digamma(a), logs[1] + digamma(a + b) - digamma(b)},
                 {trigamma(a) - trigamma(a + b), -trigamma(a + b), trigamma(b) - trigamma(a + b)}};
  };
  const auto [mean, deviation] = solve_normal(values);
  const double size = std::max(mean * (1 - mean) / square(deviation) - 1, 1e-3);
  return climb(local_at, {mean * size, (1 - mean) * size});
}

}  // namespace granary::fit

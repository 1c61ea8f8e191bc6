#include "host/analyses/weather/pair_density.hpp"

#include <algorithm>
#include <cmath>

#include "host/base/stats/special.hpp"

namespace granary::weather {
namespace {

constexpr int mills_steps = 512;

// Tail / density at w, times (1 + w) / (1 + w^2 / df), is smooth in p = 1 / (1 + w) and tends to 1 as p goes to 0.
// Cubics through this table give the tail to 1e-9 of itself, some thirty times faster than the incomplete beta
// function.
std::vector<double> mills_table(double df) {
  std::vector<double> table(mills_steps + 1, 1);
  for (int i = 1; i <= mills_steps; ++i) {
    const double w = double{mills_steps} / i - 1;
    const double r = 1 / (w * w);
    // Far out, the normal's tail and density both underflow, so their ratio comes from its asymptotic series.
    const double ratio = std::isinf(df) && w > 30 ? (1 - r * (1 - 3 * r * (1 - 5 * r * (1 - 7 * r)))) / w
                                                  : student_cdf(-w, df) / std::exp(student_log_density(w, df));
    table[i] = ratio * (1 + w) / (1 + w * w / df);
  }
  return table;
}

}  // namespace

PairDensity::PairDensity(const Dependence& dependence, const Matrix& frechet)
    : dependence_(dependence), frechet_(frechet) {
  if (dependence.process == MaxStable::schlather) return;
  const bool normal = dependence.process == MaxStable::brown_resnick;
  const double df = normal ? infinity : dependence.dof() + 1;
  inverse_df_ = 1 / df;
  peak_ = std::exp(student_log_density(0, df));
  mills_ = mills_table(df);
  transformed_ = frechet;
  for (double& z : std::span(transformed_.data(), frechet.values().size()))
    z = normal ? std::log(z) : std::pow(z, 1 / dependence.dof());
}

double PairDensity::cdf(double w, double density) const {
  const double p = 1 / (1 + std::abs(w));
  const int node = std::clamp(static_cast<int>(p * mills_steps), 1, mills_steps - 2);
  const double t = p * mills_steps - node;
  const double* y = &mills_[node];
  // Lagrange's cubic through the four nearest nodes.
  const double ratio = t * (t - 1) * (y[2] * (t + 1) - y[-1] * (t - 2)) * (1.0 / 6) +
                       (t + 1) * (t - 2) * (y[0] * (t - 1) - y[1] * t) * 0.5;
  const double tail = density * ratio * p * (1 + w * w * inverse_df_);
  return 0.5 + std::copysign(0.5, w) - std::copysign(tail, w);
}

// The density at the second argument is that at the first times y / x.
PairDensity::Terms PairDensity::brown_resnick(double a, double ratio, double log_ratio) const {
  const double w = a / 2 + log_ratio / a;
  const double density = peak_ * std::exp(-w * w / 2);
  return {cdf(w, density), cdf(a - w, density * ratio), density / a};
}

// With r = (y / x)^(1 / dof), the density at the second argument is that at the first times r^2 y / x.
PairDensity::Terms PairDensity::extremal_t(double rho, double ratio, double root_ratio) const {
  const double dof = dependence_.dof();
  const double b = std::sqrt((dof + 1) / (1 - rho * rho));
  const double w = b * (root_ratio - rho);
  const double density = peak_ * std::exp(-(dof / 2 + 1) * std::log(1 + w * w * inverse_df_));
  return {cdf(w, density), cdf(b * (1 / root_ratio - rho), density * square(root_ratio) * ratio),
          density * b * root_ratio / dof};
}

void PairDensity::add(std::size_t first, std::size_t second, double distance, std::span<double> by_year) const {
  const double link = dependence_.link(distance);
  for (std::size_t t = 0; t < by_year.size(); ++t) {
    const double x = frechet_(first, t);
    const double y = frechet_(second, t);
    if (std::isnan(x + y)) continue;
    Terms terms{};
    switch (dependence_.process) {
      case MaxStable::schlather: {
        const double inverse = 1 / std::sqrt(square(x - y) + 2 * (1 - link) * x * y);
        terms = {(1 + (y - link * x) * inverse) / 2, (1 + (x - link * y) * inverse) / 2,
                 (1 - link * link) * square(x * inverse) * y * inverse / 2};
        break;
      }
      case MaxStable::brown_resnick:
        terms = brown_resnick(link, y / x, transformed_(second, t) - transformed_(first, t));
        break;
      case MaxStable::extremal_t:
        terms = extremal_t(link, y / x, transformed_(second, t) / transformed_(first, t));
        break;
      case MaxStable::independent:
        terms = {1, 1, 0};
        break;
    }
    const double factor = std::max(terms.a * terms.b + terms.slope * y, 1e-300);  // Its logarithm must be finite.
    const double exponent = (terms.a * y + terms.b * x) / (x * y);
    by_year[t] += std::log(factor) - exponent;
  }
}

}  // namespace granary::weather

#include "host/models/copula/pair.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "host/base/core/invariant.hpp"
#include "host/base/stats/solve.hpp"
#include "host/base/stats/special.hpp"

namespace granary {
namespace {

// Of a t copula, or with an infinite df the Gaussian. C is min(u, v) at a correlation of 1, and its derivative in the
// angle acos(rho) has a closed form (Genz, 2004).
double elliptical_cdf(double rho, double df, double u, double v) {
  if (std::min(u, v) <= 0 || std::max(u, v) >= 1) return std::max(std::min(u, v), 0.0);
  if (rho < 0) return std::max(u - elliptical_cdf(-rho, df, u, 1 - v), 0.0);
  const double x = student_quantile(u, df);
  const double y = student_quantile(v, df);
  const auto slope = [&](double angle) {
    const double distance = square((x - y) / std::max(std::sin(angle), 1e-100)) + 2 * x * y / (1 + std::cos(angle));
    return std::exp(std::isfinite(df) ? -df / 2 * std::log1p(distance / df) : -distance / 2);
  };
  const double shortfall = integrate(slope, 0, std::acos(rho), 1e-9) / (2 * std::numbers::pi);
  return std::max(std::min(u, v) - shortfall, 0.0);
}

// ln(e^a + e^b)
double log_of_sum(double a, double b) { return a + softplus(b - a); }

// Gumbel's copula is exp(-A), with A = (x^theta + y^theta)^(1 / theta), x = -ln u and y = -ln v. This is ln A.
double gumbel_log_exponent(double theta, double x, double y) {
  return log_of_sum(theta * std::log(x), theta * std::log(y)) / theta;
}

// Clayton's is S^(-1 / theta), with S = u^-theta + v^-theta - 1. This is ln S.
double clayton_log_sum(double theta, double u, double v) {
  const double both = log_of_sum(-theta * std::log(u), -theta * std::log(v));
  return both + std::log1p(-std::exp(-both));
}

// These two are of the copula whose low values come together.
double low_tailed_cdf(const CopulaLaw& law, double u, double v) {
  if (std::min(u, v) <= 0 || std::max(u, v) >= 1) return std::max(std::min(u, v), 0.0);
  if (!law.simplified().has_kendall()) return u * v;
  const double theta = law.theta();
  if (law.kind == Copula::clayton) return std::exp(-clayton_log_sum(theta, u, v) / theta);
  ensure(law.kind == Copula::gumbel, "each copula with a Kendall's tau has a distribution function");
  // Gumbel's copula is turned over: u + v - 1 + C(1 - u, 1 - v).
  const double exponent = std::exp(gumbel_log_exponent(theta, -std::log1p(-u), -std::log1p(-v)));
  return std::max(u + v + std::expm1(-exponent), 0.0);
}

double low_tailed_log_density(const CopulaLaw& law, double u, double v) {
  if (!law.simplified().has_kendall()) return 0;
  const double theta = law.theta();
  if (law.kind == Copula::clayton)
    return std::log1p(theta) - (1 + theta) * std::log(u * v) - (2 + 1 / theta) * clayton_log_sum(theta, u, v);
  ensure(law.kind == Copula::gumbel, "each copula with a Kendall's tau has a density");
  const double x = -std::log1p(-u);
  const double y = -std::log1p(-v);
  const double log_a = gumbel_log_exponent(theta, x, y);
  const double a = std::exp(log_a);
  return x + y - a + (theta - 1) * std::log(x * y) + (1 - 2 * theta) * log_a + std::log(a + theta - 1);
}

}  // namespace

double PairCopula::cdf(double u, double v) const {
  switch (law.kind) {
    case Copula::independent:
      return std::clamp(u, 0.0, 1.0) * std::clamp(v, 0.0, 1.0);
    case Copula::gaussian:
      return elliptical_cdf(rho, infinity, u, v);
    case Copula::t:
      return elliptical_cdf(rho, law.df, u, v);
    case Copula::gumbel:
    case Copula::clayton:
      return opposed ? std::max(v - low_tailed_cdf(law, 1 - u, v), 0.0) : low_tailed_cdf(law, u, v);
  }
  unreachable();
}

double PairCopula::tail_dependence() const {
  switch (law.kind) {
    case Copula::independent:
    case Copula::gaussian:
      return 0;
    case Copula::t:
      return 2 * student_cdf(-std::sqrt((law.df + 1) * (1 - rho) / (1 + rho)), law.df + 1);
    case Copula::gumbel:
      return opposed ? 0 : 2 - std::exp2(1 / law.theta());
    case Copula::clayton:
      return opposed ? 0 : std::exp2(-1 / law.theta());
  }
  unreachable();
}

double PairCopula::log_density(double u, double v) const {
  ensure(law.has_kendall(), "the elliptical densities are in the likelihood that fits them");
  return low_tailed_log_density(law, opposed ? 1 - u : u, v);
}

PairCopula PairCopula::mirrored() const {
  switch (law.kind) {
    case Copula::independent:
      return *this;
    case Copula::gaussian:
    case Copula::t:
      return {law, -rho};
    case Copula::gumbel:
    case Copula::clayton:
      return {law, rho, !opposed};
  }
  unreachable();
}

}  // namespace granary

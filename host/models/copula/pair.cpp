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

}  // namespace

double PairCopula::cdf(double u, double v) const {
  switch (law.kind) {
    case Copula::independent:
      return std::clamp(u, 0.0, 1.0) * std::clamp(v, 0.0, 1.0);
    case Copula::gaussian:
      return elliptical_cdf(rho, infinity, u, v);
    case Copula::t:
      return elliptical_cdf(rho, law.df, u, v);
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
  }
  unreachable();
}

PairCopula PairCopula::mirrored() const {
  switch (law.kind) {
    case Copula::independent:
      return *this;
    case Copula::gaussian:
    case Copula::t:
      return {law, -rho};
  }
  unreachable();
}

}  // namespace granary

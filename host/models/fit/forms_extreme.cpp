// The generalised extreme value and generalised Pareto distributions. A positive shape is a heavy tail.
#include <cmath>
#include <numbers>

#include "host/base/stats/solve.hpp"
#include "host/base/stats/special.hpp"
#include "host/models/fit/form.hpp"

namespace granary::fit {
namespace {

/// Both families are simple in y = log(1 + shape z) / shape, which is z itself at shape 0.
struct Extreme : Form {
  Extreme(double mu, double sigma, double xi, double low)
      : Form({.low = low,
              .high = xi < 0 ? mu - sigma / xi : infinity,
              .moment_limit = xi > 0 ? 1 / xi : infinity,
              .mgf_limit = xi == 0 ? 1 / sigma : (xi < 0 ? infinity : 0)}),
        location(mu),
        scale(sigma),
        shape(xi),
        log_scale(std::log(sigma)) {}

  [[nodiscard]] double reduced(double x) const {
    const double z = (x - location) / scale;
    return shape == 0 ? z : std::log1p(std::max(shape * z, -1.0)) / shape;
  }
  [[nodiscard]] double restored(double y) const {
    return location + scale * (shape == 0 ? y : std::expm1(shape * y) / shape);
  }

  double location;
  double scale;
  double shape;
  double log_scale;
};

struct Gev final : Extreme {
  using Extreme::Extreme;

  [[nodiscard]] double cdf(double x) const override { return std::exp(-std::exp(-reduced(x))); }
  [[nodiscard]] double survival(double x) const override { return -std::expm1(-std::exp(-reduced(x))); }
  [[nodiscard]] double log_density(double x) const override {
    const double y = reduced(x);
    return std::isinf(y) ? -infinity : -log_scale - (1 + shape) * y - std::exp(-y);
  }
  [[nodiscard]] double quantile(double p, double q) const override {
    return restored(-std::log(p < q ? -std::log(p) : -std::log1p(-q)));
  }
  /// location + scale (Gamma(1 - shape) - 1) / shape, by its series near shape 0.
  [[nodiscard]] double mean() const override {
    constexpr double slope = square(std::numbers::egamma) / 2 + square(std::numbers::pi) / 12;
    constexpr double bend = 0.9074790760808863;  // gamma^3 / 6 + gamma pi^2 / 12 + zeta(3) / 3, with Euler's gamma.
    if (std::abs(shape) < 1e-4) return location + scale * (std::numbers::egamma + shape * (slope + shape * bend));
    return location + scale * std::expm1(log_gamma(1 - shape)) / shape;
  }
  /// scale times the integral of (1 - exp(-u)) u^(-shape - 1) from 0 to -log F(x): term by term as far as 4.
  [[nodiscard]] double stop_loss(double x) const override {
    const double end = std::exp(-reduced(x));
    const double near = std::min(end, 4.0);
    double sum = 0;
    double term = std::pow(near, 1 - shape);
    for (int k = 1; k < 36; ++k) {  // 4^36 / 36! is 1e-20.
      sum += term / (k - shape);
      term *= -near / (k + 1);
    }
    if (end > near)
      sum += integrate_adaptively([&](double u) { return -std::expm1(-u) * std::pow(u, -shape - 1); }, near, end);
    return scale * sum;
  }
};

struct Gpd final : Extreme {
  using Extreme::Extreme;

  [[nodiscard]] double cdf(double x) const override { return -std::expm1(-reduced(x)); }
  [[nodiscard]] double survival(double x) const override { return std::exp(-reduced(x)); }
  [[nodiscard]] double log_density(double x) const override {
    return shape == -1 ? -log_scale : -log_scale - (1 + shape) * reduced(x);
  }
  [[nodiscard]] double quantile(double p, double q) const override {
    return restored(p < q ? -std::log1p(-p) : -std::log(q));
  }
  [[nodiscard]] double mean() const override { return scale / (1 - shape); }
  [[nodiscard]] double stop_loss(double x) const override { return (scale + shape * x) / (1 - shape) * survival(x); }
};

}  // namespace

SharedForm gev_form(double location, double scale, double shape) {
  return std::make_shared<Gev>(location, scale, shape, shape > 0 ? location - scale / shape : -infinity);
}

SharedForm gpd_form(double shape, double scale) { return std::make_shared<Gpd>(0, scale, shape, 0); }

}  // namespace granary::fit

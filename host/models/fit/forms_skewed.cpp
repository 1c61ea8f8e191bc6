// The gamma, Weibull and beta, and any form moved by a threshold.
#include <cmath>

#include "host/base/stats/special.hpp"
#include "host/models/fit/form.hpp"

namespace granary::fit {
namespace {

/// log(x^power), with 0^0 = 1.
double log_power(double x, double power) { return power == 0 ? 0 : power * std::log(x); }

struct Gamma final : Form {
  Gamma(double k, double theta)
      : Form({.mgf_limit = 1 / theta}), shape(k), scale(theta), constant(log_gamma(k) + std::log(theta)) {}

  [[nodiscard]] double cdf(double x) const override { return gamma_p(shape, x / scale); }
  [[nodiscard]] double survival(double x) const override { return gamma_q(shape, x / scale); }
  [[nodiscard]] double log_density(double x) const override {
    return log_power(x / scale, shape - 1) - x / scale - constant;
  }
  [[nodiscard]] double quantile(double p, double q) const override {
    return scale * (p < q ? gamma_p_inverse(shape, p) : gamma_q_inverse(shape, q));
  }
  [[nodiscard]] double mean() const override { return shape * scale; }
  [[nodiscard]] double stop_loss(double x) const override {
    return mean() * gamma_q(shape + 1, x / scale) - x * survival(x);
  }

  double shape;
  double scale;
  double constant;
};

struct Weibull final : Form {
  Weibull(double k, double lambda)
      : Form({.mgf_limit = k == 1 ? 1 / lambda : (k > 1 ? infinity : 0)}), shape(k), scale(lambda) {}

  [[nodiscard]] double hazard(double x) const { return std::pow(x / scale, shape); }
  [[nodiscard]] double cdf(double x) const override { return -std::expm1(-hazard(x)); }
  [[nodiscard]] double survival(double x) const override { return std::exp(-hazard(x)); }
  [[nodiscard]] double log_density(double x) const override {
    return std::log(shape / scale) + log_power(x / scale, shape - 1) - hazard(x);
  }
  [[nodiscard]] double quantile(double p, double q) const override {
    return scale * std::pow(p < q ? -std::log1p(-p) : -std::log(q), 1 / shape);
  }
  [[nodiscard]] double mean() const override { return scale * std::exp(log_gamma(1 + 1 / shape)); }
  [[nodiscard]] double stop_loss(double x) const override { return mean() * gamma_q(1 / shape, hazard(x)); }

  double shape;
  double scale;
};

struct Beta final : Form {
  Beta(double alpha, double beta)
      : Form({.high = 1}), a(alpha), b(beta), constant(log_gamma(a) + log_gamma(b) - log_gamma(a + b)) {}

  [[nodiscard]] double cdf(double x) const override { return beta_p(a, b, x); }
  [[nodiscard]] double survival(double x) const override { return beta_q(a, b, x); }
  [[nodiscard]] double log_density(double x) const override {
    return log_power(x, a - 1) + log_power(1 - x, b - 1) - constant;
  }
  [[nodiscard]] double quantile(double p, double q) const override {
    return p < q ? beta_p_inverse(a, b, p) : beta_q_inverse(a, b, q);
  }
  [[nodiscard]] double mean() const override { return a / (a + b); }
  /// Worked from the nearer end, where the two terms cancel least.
  [[nodiscard]] double stop_loss(double x) const override {
    if (x < 0.5) return mean() * beta_q(a + 1, b, x) - x * survival(x);
    return (1 - x) * survival(x) - b / (a + b) * beta_p(b + 1, a, 1 - x);
  }

  double a;
  double b;
  double constant;
};

struct Shifted final : Form {
  Shifted(SharedForm form, double by, Tails tails) : Form(tails), base(std::move(form)), threshold(by) {}

  [[nodiscard]] double cdf(double x) const override { return base->cdf(x - threshold); }
  [[nodiscard]] double survival(double x) const override { return base->survival(x - threshold); }
  [[nodiscard]] double log_density(double x) const override { return base->log_density(x - threshold); }
  [[nodiscard]] double quantile(double p, double q) const override { return threshold + base->quantile(p, q); }
  [[nodiscard]] double mean() const override { return threshold + base->mean(); }
  [[nodiscard]] double stop_loss(double x) const override { return base->stop_loss(x - threshold); }

  SharedForm base;
  double threshold;
};

}  // namespace

SharedForm gamma_form(double shape, double scale) { return std::make_shared<Gamma>(shape, scale); }
SharedForm weibull_form(double shape, double scale) { return std::make_shared<Weibull>(shape, scale); }
SharedForm beta_form(double alpha, double beta) { return std::make_shared<Beta>(alpha, beta); }

SharedForm shifted_form(SharedForm form, double threshold) {
  Tails tails = form->tails();
  tails.low += threshold;
  tails.high += threshold;
  return std::make_shared<Shifted>(std::move(form), threshold, tails);
}

}  // namespace granary::fit

// The normal and the logistic, and the families that are one of them on a log or logit scale.
#include <cmath>
#include <numbers>

#include "host/base/stats/special.hpp"
#include "host/models/fit/form.hpp"

namespace granary::fit {
namespace {

struct StandardNormal {
  static double cdf(double z) { return normal_cdf(z); }
  static double log_density(double z) { return -(z * z + std::log(2 * std::numbers::pi)) / 2; }
  static double quantile(double p, double q) { return p < q ? normal_quantile(p) : -normal_quantile(q); }
};

struct StandardLogistic {
  static double cdf(double z) { return 1 / (1 + std::exp(-z)); }
  static double log_density(double z) { return -std::abs(z) - 2 * std::log1p(std::exp(-std::abs(z))); }
  static double quantile(double p, double q) { return std::log(p / q); }
};

struct PlainAxis {
  static double to(double x) { return x; }
  static double from(double y) { return y; }
  static double log_slope(double /*x*/) { return 0; }
};

struct LogAxis {
  static double to(double x) { return std::log(x); }
  static double from(double y) { return std::exp(y); }
  static double log_slope(double x) { return -std::log(x); }
};

struct LogitAxis {
  static double to(double x) { return std::log(x / (1 - x)); }
  static double from(double y) { return StandardLogistic::cdf(y); }
  static double log_slope(double x) { return -std::log(x * (1 - x)); }
};

/// (Axis::to(X) - centre) / spread has the standard law.
template <class Standard, class Axis>
struct Symmetric : Form {
  Symmetric(double middle, double width, Tails tails)
      : Form(tails), centre(middle), spread(width), log_spread(std::log(width)) {}

  [[nodiscard]] double score(double x) const { return (Axis::to(x) - centre) / spread; }
  [[nodiscard]] double cdf(double x) const override { return Standard::cdf(score(x)); }
  [[nodiscard]] double survival(double x) const override { return Standard::cdf(-score(x)); }
  [[nodiscard]] double log_density(double x) const override {
    const double z = score(x);
    return std::isinf(z) ? -infinity : Standard::log_density(z) - log_spread + Axis::log_slope(x);
  }
  [[nodiscard]] double quantile(double p, double q) const override {
    return Axis::from(centre + spread * Standard::quantile(p, q));
  }

  double centre;
  double spread;
  double log_spread;
};

struct Normal final : Symmetric<StandardNormal, PlainAxis> {
  using Symmetric::Symmetric;
  [[nodiscard]] double mean() const override { return centre; }
  [[nodiscard]] double stop_loss(double x) const override {
    const double z = score(x);
    return spread * (normal_density(z) - z * normal_cdf(-z));
  }
};

struct Lognormal final : Symmetric<StandardNormal, LogAxis> {
  using Symmetric::Symmetric;
  [[nodiscard]] double mean() const override { return std::exp(centre + spread * spread / 2); }
  [[nodiscard]] double stop_loss(double x) const override {
    const double z = score(x);
    return mean() * normal_cdf(spread - z) - x * normal_cdf(-z);
  }
};

struct Logistic final : Symmetric<StandardLogistic, PlainAxis> {
  using Symmetric::Symmetric;
  [[nodiscard]] double mean() const override { return centre; }
  [[nodiscard]] double stop_loss(double x) const override { return spread * softplus(-score(x)); }
};

/// The spread is 1 / shape.
struct Loglogistic final : Symmetric<StandardLogistic, LogAxis> {
  using Symmetric::Symmetric;
  [[nodiscard]] double mean() const override {
    return std::exp(centre) * std::numbers::pi * spread / std::sin(std::numbers::pi * std::min(spread, 1 - spread));
  }
  /// mean * I(S(x); 1 - 1/shape, 1/shape)
  [[nodiscard]] double stop_loss(double x) const override {
    return mean() * (score(x) > 0 ? beta_p(1 - spread, spread, survival(x)) : beta_q(spread, 1 - spread, cdf(x)));
  }
};

}  // namespace

SharedForm normal_form(double mu, double sigma) { return std::make_shared<Normal>(mu, sigma, Tails{.low = -infinity}); }

SharedForm lognormal_form(double mu, double sigma) {
  return std::make_shared<Lognormal>(mu, sigma, Tails{.mgf_limit = 0});
}

SharedForm logitnormal_form(double mu, double sigma) {
  return std::make_shared<Symmetric<StandardNormal, LogitAxis>>(mu, sigma, Tails{.high = 1});
}

SharedForm logistic_form(double location, double scale) {
  return std::make_shared<Logistic>(location, scale, Tails{.low = -infinity, .mgf_limit = 1 / scale});
}

SharedForm loglogistic_form(double shape, double scale) {
  return std::make_shared<Loglogistic>(std::log(scale), 1 / shape, Tails{.moment_limit = shape, .mgf_limit = 0});
}

}  // namespace granary::fit

#pragma once

#include <memory>

#include "host/base/core/numbers.hpp"

namespace granary::fit {

struct Tails {
  double low = 0;  ///< The support.
  double high = infinity;
  double moment_limit = infinity;
  double mgf_limit = infinity;
};

/// The formulas of one distribution. Distribution deals with the edges, so x is always strictly inside the support
/// (log_density also sees its ends) and probabilities strictly between 0 and 1.
class Form {
 public:
  explicit Form(Tails tails) : tails_(tails) {}
  virtual ~Form() = default;

  [[nodiscard]] const Tails& tails() const { return tails_; }
  [[nodiscard]] virtual double cdf(double x) const = 0;
  [[nodiscard]] virtual double survival(double x) const = 0;
  [[nodiscard]] virtual double log_density(double x) const = 0;
  /// p + q = 1, and the smaller of the two is exact.
  [[nodiscard]] virtual double quantile(double p, double q) const = 0;
  /// These two are asked for only where the mean is finite, and are absent where there is no closed form.
  [[nodiscard]] virtual double mean() const { return absent; }
  /// E max(X - x, 0).
  [[nodiscard]] virtual double stop_loss(double /*x*/) const { return absent; }

 private:
  Tails tails_;
};

using SharedForm = std::shared_ptr<const Form>;

SharedForm normal_form(double mu, double sigma);
SharedForm lognormal_form(double mu, double sigma);
SharedForm logitnormal_form(double mu, double sigma);
SharedForm logistic_form(double location, double scale);
SharedForm loglogistic_form(double shape, double scale);
SharedForm gamma_form(double shape, double scale);
SharedForm weibull_form(double shape, double scale);
SharedForm beta_form(double alpha, double beta);
SharedForm gev_form(double location, double scale, double shape);
SharedForm gpd_form(double shape, double scale);
/// The form moved to the right by `threshold`.
SharedForm shifted_form(SharedForm form, double threshold);

}  // namespace granary::fit

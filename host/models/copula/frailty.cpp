#include "host/models/copula/frailty.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "host/base/core/invariant.hpp"
#include "host/base/core/tabulate.hpp"
#include "host/base/stats/special.hpp"

namespace granary {
namespace {

// ln E, for the standard exponential E that has this normal score.
double log_exponential_at(double z) {
  return std::log(z < 0 ? -std::log1p(-normal_cdf(z)) : -std::log(normal_cdf(-z)));
}

// Its inverse.
double score_of_log_exponential(double x) {
  constexpr double least_tail = 1e-299;
  const double above = std::exp(-std::exp(x));
  const double below = -std::expm1(-std::exp(x));
  return below < above ? normal_quantile(std::max(below, least_tail)) : -normal_quantile(std::max(above, least_tail));
}

double log_gamma_variate_at(double z, double shape) {
  // Near 0 the distribution function is x^shape / Gamma(shape + 1). There the variate itself may underflow.
  const double near_zero = (std::log(normal_cdf(z)) + log_gamma(shape + 1)) / shape;
  if (near_zero < -30) return near_zero;
  return std::log(z < 0 ? gamma_p_inverse(shape, normal_cdf(z)) : gamma_q_inverse(shape, normal_cdf(-z)));
}

// Kanter (1975): for a positive stable V of index a, a ln V is this function of a uniform angle from 0 to pi, less
// (1 - a) times the logarithm of an exponential.
double log_stable_angle_at(double z, double a) {
  const double angle = std::numbers::pi * normal_cdf(z);
  const double sine = std::sin(std::numbers::pi * normal_cdf(-std::abs(z)));
  return a * std::log(std::sin(a * angle) / sine) + (1 - a) * std::log(std::sin((1 - a) * angle) / sine);
}

}  // namespace

Frailty::Frailty(const CopulaLaw& law) : clayton_(law.kind == Copula::clayton), theta_(law.theta()) {
  ensure(law.simplified().has_kendall(), "only a Gumbel or Clayton copula with some dependence has a frailty");
}

// Clayton's sum is ln(E / V), and Gumbel's is -ln(E / V) / theta. Both rise with the variable.
double Frailty::own(double normal) const {
  return clayton_ ? log_exponential_at(normal) : -log_exponential_at(-normal) / theta_;
}

double Frailty::first_part(double normal) const {
  return clayton_ ? -log_gamma_variate_at(-normal, 1 / theta_) : log_stable_angle_at(normal, 1 / theta_);
}

double Frailty::second_part(double normal) const {
  return clayton_ ? 0 : -(1 - 1 / theta_) * log_exponential_at(-normal);
}

// -ln U is a standard exponential.
double Frailty::score(double sum) const {
  return clayton_ ? score_of_log_exponential(std::log(softplus(sum) / theta_)) : -score_of_log_exponential(-sum);
}

FrailtyTable Frailty::table() const {
  const double low = log_exponential_at(-variate_reach);
  const double high = log_exponential_at(variate_reach);
  const double shift = std::log(theta_);
  const auto of_softened = [&](double x) { return score_of_log_exponential(x - shift); };
  return {
      .own = tabulate([&](double z) { return own(z); }),
      .shared = {tabulate([&](double z) { return first_part(z); }), tabulate([&](double z) { return second_part(z); })},
      .score = clayton_ ? tabulate(of_softened, low + shift, high + shift)
                        : tabulate([&](double sum) { return score(sum); }, -high, -low),
      .softened = clayton_};
}

}  // namespace granary

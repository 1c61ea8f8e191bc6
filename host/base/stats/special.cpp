#include "host/base/stats/special.hpp"

// clang-format off
#include "host/base/stats/lanczos_order.hpp"
// clang-format on

#include <boost/math/distributions/students_t.hpp>
#include <boost/math/special_functions/bessel.hpp>
#include <boost/math/special_functions/beta.hpp>
#include <boost/math/special_functions/digamma.hpp>
#include <boost/math/special_functions/erf.hpp>
#include <boost/math/special_functions/gamma.hpp>
#include <boost/math/special_functions/trigamma.hpp>
#include <numbers>

#include "host/base/core/numbers.hpp"

namespace granary {
namespace {

namespace math = boost::math;
namespace rules = math::policies;

// Promotion to long double is several times slower, and gives other bits on other architectures.
using Plain = rules::policy<rules::promote_double<false>, rules::domain_error<rules::ignore_error>,
                            rules::pole_error<rules::ignore_error>, rules::overflow_error<rules::ignore_error>,
                            rules::evaluation_error<rules::ignore_error>, rules::rounding_error<rules::ignore_error>>;
using Student = math::students_t_distribution<double, Plain>;

// Beyond this the t and the normal agree to rounding.
constexpr double normal_df = 1e16;

}  // namespace

double normal_density(double x) { return std::exp(-x * x / 2) * std::numbers::inv_sqrtpi / std::numbers::sqrt2; }

double normal_cdf(double x) {
  if (std::isnan(x)) return absent;
  if (std::isinf(x)) return x > 0 ? 1 : 0;
  return math::erfc(-x / std::numbers::sqrt2, Plain()) / 2;
}

double normal_quantile(double p) {
  if (p == 0 || p == 1) return p == 0 ? -infinity : infinity;
  return -std::numbers::sqrt2 * math::erfc_inv(2 * p, Plain());
}

double student_log_density(double t, double df) {
  if (df > normal_df) return -(t * t + std::log(2 * std::numbers::pi)) / 2;
  return -std::log(math::tgamma_delta_ratio(df / 2, 0.5, Plain()) * std::sqrt(df * std::numbers::pi)) -
         (df + 1) / 2 * std::log1p(t * t / df);
}

double student_cdf(double t, double df) { return df > normal_df ? normal_cdf(t) : math::cdf(Student(df), t); }

double student_quantile(double p, double df) {
  return df > normal_df || p == 0 || p == 1 ? normal_quantile(p) : math::quantile(Student(df), p);
}

double chi_squared_survival(double x, double df) { return gamma_q(df / 2, x / 2); }
double chi_squared_quantile(double p, double df) { return 2 * gamma_p_inverse(df / 2, p); }
double chi_squared_upper_quantile(double q, double df) { return 2 * gamma_q_inverse(df / 2, q); }

double bessel_k(double order, double x) { return math::cyl_bessel_k(order, x, Plain()); }
double log_gamma(double x) { return math::lgamma(x, Plain()); }
double digamma(double x) { return math::digamma(x, Plain()); }
double trigamma(double x) { return math::trigamma(x, Plain()); }

double gamma_p(double a, double x) { return x <= 0 ? 0 : x == infinity ? 1 : math::gamma_p(a, x, Plain()); }
double gamma_q(double a, double x) { return x <= 0 ? 1 : x == infinity ? 0 : math::gamma_q(a, x, Plain()); }
double gamma_p_inverse(double a, double p) { return math::gamma_p_inv(a, p, Plain()); }
double gamma_q_inverse(double a, double q) { return math::gamma_q_inv(a, q, Plain()); }

double beta_p(double a, double b, double x) { return math::ibeta(a, b, x, Plain()); }
double beta_q(double a, double b, double x) { return math::ibetac(a, b, x, Plain()); }
double beta_p_inverse(double a, double b, double p) { return math::ibeta_inv(a, b, p, Plain()); }
double beta_q_inverse(double a, double b, double q) { return math::ibetac_inv(a, b, q, Plain()); }

double softplus(double x) { return std::max(x, 0.0) + std::log1p(std::exp(-std::abs(x))); }

}  // namespace granary

#pragma once

/// Special functions in double precision, over Boost.Math. All are thread-safe. An argument outside the domain gives
/// NaN, and a result too large gives infinity; none throws.
namespace granary {

double normal_density(double x);
double normal_cdf(double x);
double normal_quantile(double p);

/// Student's t. With infinite `df` it is the normal.
double student_log_density(double t, double df);
double student_cdf(double t, double df);
double student_quantile(double p, double df);

double chi_squared_survival(double x, double df);
double chi_squared_quantile(double p, double df);
/// The x whose survival is q.
double chi_squared_upper_quantile(double q, double df);

/// The modified Bessel function of the second kind.
double bessel_k(double order, double x);
double log_gamma(double x);
double digamma(double x);
double trigamma(double x);

/// The regularised incomplete gamma functions P and Q = 1 - P, and their inverses in x.
double gamma_p(double a, double x);
double gamma_q(double a, double x);
double gamma_p_inverse(double a, double p);
double gamma_q_inverse(double a, double q);

/// The regularised incomplete beta function I and its complement, and their inverses in x.
double beta_p(double a, double b, double x);
double beta_q(double a, double b, double x);
double beta_p_inverse(double a, double b, double p);
double beta_q_inverse(double a, double b, double q);

/// log(1 + exp(x)), without overflow.
double softplus(double x);

}  // namespace granary

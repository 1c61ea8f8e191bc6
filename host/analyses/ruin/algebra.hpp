#pragma once

#include "host/analyses/ruin/model.hpp"

/// The linear algebra of a first-order autoregression.
namespace granary::ruin {

/// Least-squares estimates, equation by equation.
struct VarFit {
  Matrix coefficients;
  Matrix coefficients_se;
  std::vector<double> intercept;  ///< Zeros, with absent errors, if none is fitted.
  std::vector<double> intercept_se;
  Matrix covariance;  ///< Of the residuals, over their degrees of freedom.
  Matrix remainders;  ///< Z(n) - A Z(n-1), which includes the intercept.
  double loglik = absent;
};

/// Regresses each row of `now` on the same row of `before`. Throws InputError, naming the line, if the rows are too
/// few, or a line is constant or a combination of others.
VarFit fit_var(const Matrix& before, const Matrix& now, bool intercept, std::span<const std::string> names);

double spectral_radius(const Matrix& coefficients);

/// A unit root that rounding has moved just below 1 does not count as stationary.
inline bool is_stationary(double radius) { return radius < 1 - 1e-10; }

/// M x, and x'M.
std::vector<double> times(const Matrix& matrix, std::span<const double> x);
std::vector<double> times(std::span<const double> x, const Matrix& matrix);
/// Terms with a zero in x are left out, so y may be infinite there.
double dot(std::span<const double> x, std::span<const double> y);
std::vector<double> column_of(const Matrix& matrix, std::size_t column);

/// s: 1 for a line of claims, and -(1 + interest) for a line of premiums.
std::vector<double> loss_signs(const Autoregression& model, double interest);

/// w' = s'(I - A / (1 + interest))^-1: the present cost of a unit innovation in each line. For a stationary model.
std::vector<double> loss_weights(const Autoregression& model, double interest);

/// E[X]. An entry may be infinite.
std::vector<double> innovation_means(const Autoregression& model);

/// (I - A)^-1 E[X]; absent unless the model is stationary with finite means.
std::vector<double> stationary_means(const Autoregression& model);

/// Each line with its own lag alone and no copula. What other lines fed into it is replaced by its stationary mean.
Autoregression without_dependence(const Autoregression& model);

}  // namespace granary::ruin

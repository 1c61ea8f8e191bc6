#pragma once

#include <span>
#include <vector>

#include "host/models/copula/copula.hpp"

namespace granary {

/// The copula of two variables. Here V is a yield, whose losses lie low, so a Gumbel or Clayton copula is turned over:
/// low V come together with low U, or with high U if they are `opposed`.
struct PairCopula {
  CopulaLaw law;
  double rho = 0;  ///< Absent for a Gumbel or Clayton copula.
  bool opposed = false;

  /// C(u, v), to about 1e-9.
  [[nodiscard]] double cdf(double u, double v) const;
  /// The limit of P(V < q | U < q) as q falls to 0.
  [[nodiscard]] double tail_dependence() const;
  /// Of a Gumbel or Clayton copula.
  [[nodiscard]] double log_density(double u, double v) const;
  /// The copula of 1 - U and V.
  [[nodiscard]] PairCopula mirrored() const;
};

/// The bounds of a fit.
inline constexpr double least_df = 1;
inline constexpr double most_df = 200;
inline constexpr double most_rho = 0.9999;

struct CopulaFit {
  PairCopula copula;
  double loglik = absent;
  double aic = absent;
  double rmse = absent;  ///< Against the empirical copula, at the data.
};

/// By maximum pseudo-likelihood, from ranks over n + 1.
CopulaFit fit_gaussian_copula(std::span<const double> u, std::span<const double> v);
CopulaFit fit_t_copula(std::span<const double> u, std::span<const double> v);
/// A Gumbel or Clayton copula with the pairs' own Kendall's tau, or with most_kendall if that is less.
CopulaFit fit_by_kendall(Copula kind, std::span<const double> u, std::span<const double> v);

/// For each pair, the share of pairs that are no larger in both. Takes time n log n.
std::vector<double> empirical_copula(std::span<const double> u, std::span<const double> v);

}  // namespace granary

#pragma once

#include <span>
#include <vector>

#include "host/analyses/weather/dependence.hpp"
#include "host/base/core/matrix.hpp"

namespace granary::weather {

/// The log densities of pairs of unit Fréchet series under one process.
///
/// Each process has V = A / x + B / y, and the density (A B + y^2 dA/dy) exp(-V) / (x y)^2, where A and B are values of
/// a distribution function: the normal for Brown-Resnick, and Student's with dof + 1 for the other two.
class PairDensity {
 public:
  /// `frechet` is [station][year], and must outlive this.
  PairDensity(const Dependence& dependence, const Matrix& frechet);

  /// Adds each year's log density, less the term -2 log(x y) that no parameter changes. Gaps add nothing.
  void add(std::size_t first, std::size_t second, double distance, std::span<double> by_year) const;

 private:
  struct Terms {
    double a;
    double b;
    double slope;  ///< y dA/dy
  };
  [[nodiscard]] Terms brown_resnick(double a, double ratio, double log_ratio) const;
  [[nodiscard]] Terms extremal_t(double rho, double ratio, double root_ratio) const;
  [[nodiscard]] double cdf(double w, double density) const;

  Dependence dependence_;
  const Matrix& frechet_;
  Matrix transformed_;     ///< log z, or z^(1 / dof).
  double inverse_df_ = 0;  ///< Of Student's t; 0 for the normal.
  double peak_ = 0;        ///< Its density at 0.
  std::vector<double> mills_;
};

}  // namespace granary::weather

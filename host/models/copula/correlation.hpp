#pragma once

#include "host/base/core/matrix.hpp"

namespace granary {

/// 2 sin(pi rho / 6): exact for a Gaussian copula, approximate for t.
double correlation_from_spearman(double rho);

/// A valid correlation matrix, as F F'.
struct CorrelationFactor {
  /// Size by rank, with rows of length 1. Row i is zero beyond column i, so for full rank this is Cholesky's factor.
  Matrix factor;
  /// The smallest eigenvalue of the matrix as given, if it needed repair; else 0.
  double smallest_eigenvalue = 0;
  /// The entry that the repair moved most.
  double largest_change = 0;
  std::size_t changed_row = 0;
  std::size_t changed_column = 0;
};

/// Factors the correlation matrix that is nearest, in Frobenius's norm, to a symmetric matrix with a unit diagonal
/// (Higham, 2002). Singular matrices are ordinary, and give a narrow factor. The bits are the same on every x86-64 CPU.
CorrelationFactor factor_nearest_correlation(const Matrix& matrix);

/// F F'.
Matrix correlation_of(const Matrix& factor);

}  // namespace granary

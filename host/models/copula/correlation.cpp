#include "host/models/copula/correlation.hpp"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>
#include <numbers>

#include "host/base/core/fail.hpp"
#include "host/base/core/keep_alive.hpp"

namespace granary {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;
using RowMajor = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

// Variance below this is beyond the precision of the float kernels.
constexpr double negligible = 1e-9;

MatrixXd to_eigen(const Matrix& matrix) {
  return Eigen::Map<const RowMajor>(matrix.values().data(), static_cast<Index>(matrix.rows()),
                                    static_cast<Index>(matrix.columns()));
}

Matrix from_eigen(const MatrixXd& matrix) {
  Matrix plain(matrix.rows(), matrix.cols());
  Eigen::Map<RowMajor>(plain.data(), matrix.rows(), matrix.cols()) = matrix;
  return plain;
}

// The dual of the nearest-correlation problem at a shift y of the diagonal: |(G + diag y)+|^2 / 2 - sum y.
struct Dual {
  VectorXd shift;
  VectorXd eigenvalues;
  MatrixXd eigenvectors;
  Index rank;
  MatrixXd root;  // Of the positive part.
  VectorXd gradient;
  double value;

  Dual(MatrixXd matrix, const VectorXd& y) : shift(y) {
    keep_alive();
    matrix.diagonal() += y;
    const Eigen::SelfAdjointEigenSolver<MatrixXd> solver(matrix);
    eigenvalues = solver.eigenvalues();
    eigenvectors = solver.eigenvectors();
    rank = (eigenvalues.array() > negligible).count();
    root = eigenvectors.rightCols(rank) * eigenvalues.tail(rank).cwiseSqrt().asDiagonal();
    gradient = root.rowwise().squaredNorm().array() - 1;
    value = eigenvalues.tail(rank).squaredNorm() / 2 - y.sum();
  }
};

// Newton's step by conjugate gradients, with the generalised Hessian of Qi and Sun (2006).
VectorXd newton_step(const Dual& dual) {
  const Index size = dual.shift.size();
  const MatrixXd kept = dual.eigenvectors.rightCols(dual.rank);
  MatrixXd weights = MatrixXd::Ones(dual.rank, size);
  for (Index j = 0; j < size - dual.rank; ++j)
    weights.col(j) = 2 * dual.eigenvalues.tail(dual.rank).array() /
                     (dual.eigenvalues.tail(dual.rank).array() - std::min(dual.eigenvalues(j), 0.0));
  const auto diagonal_of = [](const MatrixXd& left, const MatrixXd& middle, const MatrixXd& right) -> VectorXd {
    const MatrixXd product = right * middle.transpose();
    return left.cwiseProduct(product).rowwise().sum();
  };
  const VectorXd preconditioner = diagonal_of(kept.cwiseAbs2(), weights, dual.eigenvectors.cwiseAbs2()).cwiseMax(1e-8);
  VectorXd step = VectorXd::Zero(size);
  VectorXd residual = -dual.gradient;
  VectorXd direction = residual.cwiseQuotient(preconditioner);
  double energy = residual.dot(direction);
  for (int i = 0; i < 100 && residual.norm() > 1e-3 * dual.gradient.norm(); ++i) {
    keep_alive();
    const MatrixXd scaled = direction.asDiagonal() * kept;
    const MatrixXd inner = scaled.transpose() * dual.eigenvectors;
    const VectorXd curved = diagonal_of(kept, weights.cwiseProduct(inner), dual.eigenvectors) + 1e-10 * direction;
    const double length = energy / direction.dot(curved);
    step += length * direction;
    residual -= length * curved;
    const double next = residual.dot(residual.cwiseQuotient(preconditioner));
    direction = residual.cwiseQuotient(preconditioner) + next / energy * direction;
    energy = next;
  }
  return step;
}

Dual minimise(const MatrixXd& matrix, Dual dual) {
  for (int iteration = 0; dual.gradient.cwiseAbs().maxCoeff() > 1e-6; ++iteration) {
    if (iteration == 200) fail("the search for the nearest correlation matrix did not converge");
    VectorXd step = newton_step(dual);
    for (int halving = 0;; ++halving, step /= 2) {
      Dual next(matrix, dual.shift + step);
      // Armijo's rule: the step must gain a part of what the slope promises, less an allowance for rounding.
      const double acceptable = dual.value * (1 + 1e-13) + 1e-4 * dual.gradient.dot(step);
      if (next.value <= acceptable || halving == 30) {
        dual = std::move(next);
        break;
      }
    }
  }
  return dual;
}

// Rotates a root by Gram and Schmidt's method, so that each row adds one column at most.
MatrixXd echelon(const MatrixXd& root) {
  MatrixXd basis(root.cols(), root.cols());
  MatrixXd factor = MatrixXd::Zero(root.rows(), root.cols());
  Index rank = 0;
  for (Index row = 0; row < root.rows(); ++row) {
    keep_alive();
    VectorXd rest = root.row(row);
    for (int pass = 0; pass < 2; ++pass) {
      const VectorXd along = basis.leftCols(rank).transpose() * rest;
      rest -= basis.leftCols(rank) * along;
      factor.row(row).head(rank) += along;
    }
    if (rank < root.cols() && rest.squaredNorm() > 1e-14) {
      factor(row, rank) = rest.norm();
      basis.col(rank++) = rest.normalized();
    }
  }
  return factor.leftCols(rank).rowwise().normalized();
}

}  // namespace

// By its series, since the C library's sine differs in the last bit between CPUs.
double correlation_from_spearman(double rho) {
  if (std::abs(rho) == 1) return rho;
  const double x = std::numbers::pi / 6 * rho;
  double sum = 1;
  for (int k = 16; k > 0; k -= 2) sum = 1 - sum * x * x / (k * (k + 1));
  return 2 * x * sum;
}

CorrelationFactor factor_nearest_correlation(const Matrix& matrix) {
  const MatrixXd given = to_eigen(matrix);
  const Eigen::LLT<MatrixXd> cholesky(given);
  if (cholesky.info() == Eigen::Success && cholesky.matrixLLT().diagonal().minCoeff() > 1e-3)
    return {from_eigen(cholesky.matrixL())};
  const Dual start(given, VectorXd::Zero(given.rows()));
  const MatrixXd factor = echelon(minimise(given, start).root);
  CorrelationFactor found{from_eigen(factor)};
  if (start.eigenvalues(0) < -negligible) {
    const MatrixXd repaired = factor * factor.transpose();
    found.smallest_eigenvalue = start.eigenvalues(0);
    found.largest_change = (repaired - given).cwiseAbs().maxCoeff(&found.changed_row, &found.changed_column);
  }
  return found;
}

Matrix correlation_of(const Matrix& factor) {
  const MatrixXd root = to_eigen(factor);
  return from_eigen(root * root.transpose());
}

}  // namespace granary

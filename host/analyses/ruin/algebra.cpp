#include "host/analyses/ruin/algebra.hpp"

#include <Eigen/Eigenvalues>
#include <Eigen/LU>
#include <algorithm>
#include <numbers>

#include "host/base/core/fail.hpp"
#include "host/base/stats/describe.hpp"

namespace granary::ruin {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

MatrixXd to_eigen(const Matrix& matrix) {
  return Eigen::Map<const MatrixXd>(matrix.values().data(), static_cast<Index>(matrix.columns()),
                                    static_cast<Index>(matrix.rows()))
      .transpose();
}

Matrix from_eigen(const MatrixXd& matrix) {
  Matrix plain(matrix.rows(), matrix.cols());
  Eigen::Map<MatrixXd>(plain.data(), matrix.cols(), matrix.rows()) = matrix.transpose();
  return plain;
}

// (I - factor A)^-1
Matrix resolvent(const Matrix& coefficients, double factor) {
  MatrixXd matrix = -factor * to_eigen(coefficients);
  matrix.diagonal().array() += 1;
  return from_eigen(matrix.inverse());
}

// (X'X)^-1 X'. Without pivoting, a small diagonal entry of R names the first column that the earlier ones explain.
MatrixXd pseudo_inverse(const MatrixXd& design, Index first_line, std::span<const std::string> names) {
  const Eigen::HouseholderQR<MatrixXd> qr(design);
  for (Index i = first_line; i < design.cols(); ++i) {
    if (std::abs(qr.matrixQR()(i, i)) > 1e-7 * design.col(i).norm()) continue;
    if (design.col(i).minCoeff() == design.col(i).maxCoeff())
      reject("the line \"{}\" is constant, so its coefficients cannot be estimated; leave it out",
             names[i - first_line]);
    reject("the line \"{}\" is a combination of the lines before it, as a total would be; leave it out",
           names[i - first_line]);
  }
  const MatrixXd r = qr.matrixQR().topRows(design.cols()).triangularView<Eigen::Upper>();
  const MatrixXd inverse = r.inverse();
  const MatrixXd gram_inverse = inverse * inverse.transpose();
  return gram_inverse * design.transpose();
}

}  // namespace

VarFit fit_var(const Matrix& before, const Matrix& now, bool intercept, std::span<const std::string> names) {
  const auto rows = static_cast<Index>(now.rows());
  const auto lines = static_cast<Index>(now.columns());
  const Index terms = lines + (intercept ? 1 : 0);
  if (rows < terms + 3)
    reject("an autoregression of {} line(s) needs {} pairs of consecutive periods at least, and there are {}", lines,
           terms + 3, rows);
  MatrixXd design = MatrixXd::Ones(rows, terms);
  design.rightCols(lines) = to_eigen(before);
  const MatrixXd response = to_eigen(now);
  const MatrixXd solver = pseudo_inverse(design, terms - lines, names);
  const MatrixXd estimates = solver * response;
  const MatrixXd residuals = response - design * estimates;
  const MatrixXd squares = residuals.transpose() * residuals;
  const MatrixXd covariance = squares / static_cast<double>(rows - terms);
  MatrixXd errors(terms, lines);
  for (Index line = 0; line < lines; ++line)
    errors.col(line) = solver.rowwise().norm() * std::sqrt(covariance(line, line));

  VarFit fit{from_eigen(estimates.bottomRows(lines).transpose()), from_eigen(errors.bottomRows(lines).transpose())};
  MatrixXd remainders = residuals;
  for (Index line = 0; line < lines; ++line) {
    fit.intercept.push_back(intercept ? estimates(0, line) : 0);
    fit.intercept_se.push_back(intercept ? errors(0, line) : absent);
    remainders.col(line).array() += fit.intercept.back();
  }
  fit.covariance = from_eigen(covariance);
  fit.remainders = from_eigen(remainders);
  const auto count = static_cast<double>(rows);
  const VectorXd pivots = Eigen::PartialPivLU<MatrixXd>(squares).matrixLU().diagonal() / count;
  fit.loglik = -count / 2 * (lines * (std::log(2 * std::numbers::pi) + 1) + pivots.array().abs().log().sum());
  return fit;
}

double spectral_radius(const Matrix& coefficients) {
  return Eigen::EigenSolver<MatrixXd>(to_eigen(coefficients), false).eigenvalues().cwiseAbs().maxCoeff();
}

double dot(std::span<const double> x, std::span<const double> y) {
  double sum = 0;
  for (std::size_t i = 0; i < x.size(); ++i)
    if (x[i] != 0) sum += x[i] * y[i];
  return sum;
}

std::vector<double> times(const Matrix& matrix, std::span<const double> x) {
  std::vector<double> product(matrix.rows());
  for (std::size_t row = 0; row < matrix.rows(); ++row) product[row] = dot(matrix.row(row), x);
  return product;
}

std::vector<double> times(std::span<const double> x, const Matrix& matrix) {
  std::vector<double> product(matrix.columns());
  for (std::size_t column = 0; column < matrix.columns(); ++column) product[column] = dot(x, column_of(matrix, column));
  return product;
}

std::vector<double> column_of(const Matrix& matrix, std::size_t column) {
  std::vector<double> values(matrix.rows());
  for (std::size_t row = 0; row < matrix.rows(); ++row) values[row] = matrix(row, column);
  return values;
}

std::vector<double> loss_signs(const Autoregression& model, double interest) {
  std::vector<double> signs(model.lines());
  for (std::size_t line = 0; line < signs.size(); ++line) signs[line] = model.is_premium[line] ? -(1 + interest) : 1;
  return signs;
}

std::vector<double> loss_weights(const Autoregression& model, double interest) {
  return times(loss_signs(model, interest), resolvent(model.coefficients, 1 / (1 + interest)));
}

std::vector<double> innovation_means(const Autoregression& model) {
  const Innovations& law = model.innovations;
  std::vector<double> means = model.shift;
  for (std::size_t line = 0; line < means.size(); ++line)
    means[line] += law.resampled() ? mean_of(column_of(law.residuals, line)) : law.margins[line].mean();
  return means;
}

std::vector<double> stationary_means(const Autoregression& model) {
  std::vector<double> means = innovation_means(model);
  if (is_stationary(spectral_radius(model.coefficients)) && std::isfinite(sum_of(means)))
    return times(resolvent(model.coefficients, 1), means);
  std::ranges::fill(means, absent);
  return means;
}

Autoregression without_dependence(const Autoregression& model) {
  Autoregression apart = model;
  apart.innovations.whole_rows = false;
  apart.innovations.copula = {};
  apart.innovations.factor = {};
  const std::vector<double> means = stationary_means(model);
  for (std::size_t line = 0; line < model.lines(); ++line)
    for (std::size_t other = 0; other < model.lines(); ++other) {
      if (other == line) continue;
      if (!std::isnan(means[other])) apart.shift[line] += model.coefficients(line, other) * means[other];
      apart.coefficients(line, other) = 0;
    }
  return apart;
}

}  // namespace granary::ruin

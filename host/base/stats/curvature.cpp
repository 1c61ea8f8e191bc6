#include <Eigen/Cholesky>

#include "host/base/core/numbers.hpp"
#include "host/base/stats/solve.hpp"

namespace granary {

std::vector<double> gradient(const Objective& f, std::span<const double> at, std::span<const double> steps) {
  std::vector<double> x(at.begin(), at.end());
  std::vector<double> slopes(x.size());
  for (std::size_t i = 0; i < x.size(); ++i) {
    x[i] = at[i] + steps[i];
    const double above = f(x);
    x[i] = at[i] - steps[i];
    slopes[i] = (above - f(x)) / (2 * steps[i]);
    x[i] = at[i];
  }
  return slopes;
}

std::vector<double> hessian(const Objective& f, std::span<const double> at, std::span<const double> steps) {
  const std::size_t size = at.size();
  std::vector<double> second(size * size);
  for (std::size_t i = 0; i < size; ++i)
    for (std::size_t j = 0; j <= i; ++j) {
      const auto moved = [&](double along_i, double along_j) {
        std::vector<double> x(at.begin(), at.end());
        x[i] += along_i * steps[i];
        x[j] += along_j * steps[j];
        return f(x);
      };
      second[i * size + j] = second[j * size + i] =
          (moved(1, 1) - moved(1, -1) - moved(-1, 1) + moved(-1, -1)) / (4 * steps[i] * steps[j]);
    }
  return second;
}

std::vector<double> invert_positive_definite(std::span<const double> matrix) {
  const auto size = static_cast<Eigen::Index>(std::lround(std::sqrt(matrix.size())));
  const Eigen::Map<const Eigen::MatrixXd> given(matrix.data(), size, size);
  std::vector<double> inverse(matrix.size(), absent);
  if (!given.allFinite()) return inverse;
  const Eigen::LLT<Eigen::MatrixXd> factor(given);
  if (factor.info() != Eigen::Success) return inverse;
  for (Eigen::Index i = 0; i < size; ++i)
    Eigen::Map<Eigen::VectorXd>(&inverse[i * size], size) = factor.solve(Eigen::VectorXd::Unit(size, i));
  return inverse;
}

}  // namespace granary

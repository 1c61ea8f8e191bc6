#include <algorithm>
#include <cmath>

#include "host/analyses/weather/pairwise.hpp"
#include "host/base/stats/describe.hpp"
#include "host/base/stats/solve.hpp"

namespace granary::weather {
namespace {

// The logarithms of the parameters that are being fitted.
struct FreeParameters {
  Dependence base;
  std::vector<std::size_t> which;
  Parameters lowest;
  Parameters highest;

  [[nodiscard]] Dependence with(std::span<const double> logs) const {
    Dependence moved = base;
    for (std::size_t i = 0; i < which.size(); ++i) moved.parameters[which[i]] = std::exp(logs[i]);
    return moved;
  }
  [[nodiscard]] std::vector<double> logs_of(const Parameters& parameters) const {
    std::vector<double> logs;
    logs.reserve(which.size());
    for (const std::size_t p : which) logs.push_back(std::log(parameters[p]));
    return logs;
  }
};

// The best of a grid over orders of magnitude, improved by BOBYQA. Extremal-t has its optimum on a long ridge, on which
// range and degrees of freedom grow together; in logarithms the ridge is nearly straight.
Dependence search_widely(const PairwiseLikelihood& likelihood, const FreeParameters& free, double typical) {
  const Objective loss = [&](std::span<const double> logs) { return -likelihood.total(free.with(logs)); };
  std::vector<std::vector<double>> grid;
  for (const double range : {0.03, 0.2, 1.0, 5.0, 30.0})
    for (const double smooth : {0.4, 1.2})
      for (const double dof : {2.0, 8.0}) grid.push_back(free.logs_of({range * typical, smooth, dof}));
  std::ranges::sort(grid);
  grid.erase(std::ranges::unique(grid).begin(), grid.end());
  std::vector<double> losses(grid.size());
  std::ranges::transform(grid, losses.begin(), loss);
  const Search search{.start = grid[std::ranges::min_element(losses) - losses.begin()],
                      .steps = std::vector(free.which.size(), 0.4),
                      .low = free.logs_of(free.lowest),
                      .high = free.logs_of(free.highest),
                      .tolerance = 1e-3,
                      .evaluations = 400};
  return free.with(minimize_smooth(loss, search).at);
}

struct Curvature {
  double value;
  Matrix scores;  ///< [parameter][year].
  Matrix information;
};

// Central differences that share their points: 13 evaluations for three parameters.
Curvature curvature_at(const PairwiseLikelihood& likelihood, const FreeParameters& free) {
  constexpr double step = 2e-4;
  const std::size_t size = free.which.size();
  const auto moved = [&](std::size_t i, std::size_t j, double by) {
    std::vector<double> logs = free.logs_of(free.base.parameters);
    logs[i] += by;
    if (j != i) logs[j] += by;
    return likelihood.by_year(free.with(logs));
  };
  const std::vector<double> centre = likelihood.by_year(free.base);
  Curvature found{sum_of(centre), Matrix(size, centre.size()), Matrix(size, size)};
  for (std::size_t i = 0; i < size; ++i)
    for (std::size_t j = i + 1; j-- > 0;) {
      const std::vector<double> above = moved(i, j, step);
      const std::vector<double> below = moved(i, j, -step);
      double bend = 0;
      for (std::size_t t = 0; t < centre.size(); ++t) {
        bend += (2 * centre[t] - above[t] - below[t]) / square(step);
        if (j == i) found.scores(i, t) = (above[t] - below[t]) / (2 * step);
      }
      found.information(i, j) = found.information(j, i) =
          j == i ? bend : (bend - found.information(i, i) - found.information(j, j)) / 2;
    }
  return found;
}

// A parameter is at a limit if the likelihood rises beyond it.
std::vector<bool> pressed_to_limits(const FreeParameters& free, const Curvature& curvature) {
  std::vector<bool> pressed;
  for (std::size_t i = 0; i < free.which.size(); ++i) {
    const std::size_t p = free.which[i];
    const double limit = sum_of(curvature.scores.row(i)) > 0 ? free.highest[p] : free.lowest[p];
    pressed.push_back(std::abs(free.base.parameters[p] / limit - 1) < 1e-9);
  }
  return pressed;
}

// The inverse of the information plus `damping` times its largest diagonal entry, with zeros for pressed parameters.
std::vector<double> damped_inverse(Matrix information, const std::vector<bool>& pressed, double damping) {
  const std::size_t size = pressed.size();
  double largest = 1;
  for (std::size_t i = 0; i < size; ++i) largest = std::max(largest, std::abs(information(i, i)));
  for (std::size_t i = 0; i < size; ++i) {
    information(i, i) += damping * largest;
    if (!pressed[i]) continue;
    for (std::size_t j = 0; j < size; ++j) information(i, j) = information(j, i) = i == j ? 1 : 0;
  }
  std::vector<double> inverse = invert_positive_definite(information.values());
  for (std::size_t i = 0; i < size; ++i)
    if (pressed[i]) inverse[i * size + i] *= 0;  // A product, so that the NaN of a failed inverse stays.
  return inverse;
}

// One step of Newton's method, damped until it gains. False if no step gains enough to matter.
bool climb(const PairwiseLikelihood& likelihood, FreeParameters& free, const Curvature& curvature) {
  const std::size_t size = free.which.size();
  const std::vector<bool> pressed = pressed_to_limits(free, curvature);
  for (const double damping : {0.0, 1e-7, 1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 0.1, 1.0, 10.0, 100.0}) {
    const std::vector<double> inverse = damped_inverse(curvature.information, pressed, damping);
    if (std::isnan(inverse[0])) continue;
    Dependence next = free.base;
    double promised = 0;
    for (std::size_t i = 0; i < size; ++i) {
      double move = 0;
      for (std::size_t j = 0; j < size; ++j) move += inverse[i * size + j] * sum_of(curvature.scores.row(j));
      promised += move * sum_of(curvature.scores.row(i)) / 2;
      const std::size_t p = free.which[i];
      next.parameters[p] = std::clamp(next.parameters[p] * std::exp(move), free.lowest[p], free.highest[p]);
    }
    if (promised < 1e-12 * (1e3 + std::abs(curvature.value))) return false;
    if (likelihood.total(next) > curvature.value) {
      free.base = next;
      return true;
    }
  }
  return false;
}

// Adds to each year's score what the year does to all scores through the margins. Without it, the error of the range
// comes out at about half its size.
Matrix two_stage_scores(const PairwiseLikelihood& likelihood, const FreeParameters& free, Matrix scores,
                        const MarginShifts& shifts) {
  constexpr double step = 1e-3;
  const Matrix centre = free.which.empty() ? Matrix() : likelihood.slopes(free.base);
  for (std::size_t i = 0; i < free.which.size(); ++i) {
    Dependence moved = free.base;
    moved.parameters[free.which[i]] *= std::exp(-step);
    Matrix mixed = likelihood.slopes(moved);
    for (std::size_t station = 0; station < mixed.rows(); ++station) {
      for (std::size_t t = 0; t < mixed.columns(); ++t)
        mixed(station, t) = (centre(station, t) - mixed(station, t)) / step;
      const std::vector<double> shift = shifts(station, mixed.row(station));
      for (std::size_t t = 0; t < shift.size(); ++t) scores(i, t) += shift[t];
    }
  }
  return scores;
}

// CLIC keeps its usual form, on the plain scores.
void add_sandwich(PairwiseFit& fit, const FreeParameters& free, const Curvature& curvature, const Matrix& two_stage) {
  const std::size_t size = free.which.size();
  const std::vector<bool> pressed = pressed_to_limits(free, curvature);
  for (std::size_t i = 0; i < size; ++i) fit.at_limit[free.which[i]] = pressed[i];
  const std::vector<double> inverse = damped_inverse(curvature.information, pressed, 0);
  if (size > 0 && std::isnan(inverse[0])) return;
  double penalty = 0;
  for (std::size_t i = 0; i < size; ++i) {
    const std::size_t p = free.which[i];
    double variance = 0;
    for (std::size_t t = 0; t < fit.influence.size(); ++t) {
      double& move = fit.influence[t][p];
      for (std::size_t j = 0; j < size; ++j) {
        move += inverse[i * size + j] * two_stage(j, t);
        penalty += curvature.scores(i, t) * inverse[i * size + j] * curvature.scores(j, t);
      }
      variance += square(move);
    }
    if (!pressed[i]) fit.se[p] = fit.dependence.parameters[p] * std::sqrt(variance);
  }
  fit.clic = 2 * (penalty - fit.loglik);
}

}  // namespace

PairwiseFit fit_pairwise(const PairwiseLikelihood& likelihood, const Dependence& form, double typical,
                         const MarginShifts& shifts) {
  FreeParameters free{form, {}, form.lowest(typical), form.highest(typical)};
  for (std::size_t p = 0; p < form.parameter_count(); ++p)
    if (std::isnan(form.parameters[p])) free.which.push_back(p);
  if (!free.which.empty()) free.base = search_widely(likelihood.thinned(300), free, typical);
  Curvature curvature = curvature_at(likelihood, free);
  constexpr int most_steps = 100;
  int steps = 0;
  for (; steps < most_steps && !free.which.empty() && climb(likelihood, free, curvature); ++steps)
    curvature = curvature_at(likelihood, free);
  PairwiseFit fit{.dependence = free.base, .loglik = curvature.value, .converged = steps < most_steps};
  fit.influence.resize(curvature.scores.columns());
  add_sandwich(fit, free, curvature, two_stage_scores(likelihood, free, curvature.scores, shifts));
  return fit;
}

}  // namespace granary::weather

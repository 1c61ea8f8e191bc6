#pragma once

#include <functional>
#include <span>
#include <vector>

/// Roots, minima, derivatives and integrals. All are deterministic and thread-safe.
namespace granary {

using Function = std::function<double(double)>;
using Objective = std::function<double(std::span<const double>)>;

/// A root to full precision (TOMS 748). Throws RunError unless f changes sign between the ends, or is 0 at one.
double find_root(const std::function<double(double)>& f, double low, double high);

/// Where f is least on [low, high], to about 8 digits, if it has one minimum there (Brent).
double minimize_between(const Function& f, double low, double high);

struct Search {
  std::vector<double> start;
  std::vector<double> steps;  ///< The size of the first moves; 0.1 each if empty.
  std::vector<double> low;    ///< No bounds if empty.
  std::vector<double> high;
  double tolerance = 1e-7;  ///< On each coordinate, as a part of its step.
  int evaluations = 20'000;
};

struct Minimum {
  std::vector<double> at;
  double value = 0;
  bool converged = false;
};

/// Nelder-Mead, restarted until it gains nothing. f may be infinite or NaN where a point is not allowed.
Minimum minimize(const Objective& f, const Search& search);

/// BOBYQA, which takes far fewer evaluations, for an f that is smooth and finite within the bounds.
Minimum minimize_smooth(const Objective& f, const Search& search);

/// By central differences with the given steps. The Hessian is square, row by row.
std::vector<double> gradient(const Objective& f, std::span<const double> at, std::span<const double> steps);
std::vector<double> hessian(const Objective& f, std::span<const double> at, std::span<const double> steps);

/// The inverse of a symmetric matrix, given row by row. Every entry is absent unless it is positive definite.
std::vector<double> invert_positive_definite(std::span<const double> matrix);

/// The integral by the tanh-sinh rule. The ends may be infinite or singular; f must be smooth between them.
double integrate(const Function& f, double low, double high, double tolerance = 1e-11);

/// The integral by adaptive Gauss-Kronrod, which also copes with kinks.
double integrate_adaptively(const Function& f, double low, double high, double tolerance = 1e-10);

}  // namespace granary

#include <nlopt.h>

#include <algorithm>
#include <cmath>
#include <exception>
#include <memory>

#include "host/base/core/fail.hpp"
#include "host/base/core/keep_alive.hpp"
#include "host/base/core/numbers.hpp"
#include "host/base/stats/solve.hpp"

namespace granary {
namespace {

/// Keeps the best point seen, and holds back an exception, which must not pass through NLopt's C.
struct Tracker {
  const Objective& f;
  nlopt_opt optimizer;
  Minimum best;
  std::exception_ptr error;

  static double evaluate(unsigned size, const double* x, double* /*gradient*/, void* data) {
    auto& self = *static_cast<Tracker*>(data);
    try {
      keep_alive();
      const double value = self.f({x, size});
      if (value < self.best.value) {
        self.best.value = value;
        self.best.at.assign(x, x + size);
      }
      return std::isnan(value) ? infinity : value;
    } catch (...) {
      self.error = std::current_exception();
      nlopt_force_stop(self.optimizer);
      return infinity;
    }
  }
};

Minimum descend(nlopt_algorithm algorithm, const Objective& f, const Search& search) {
  const std::size_t size = search.start.size();
  const std::unique_ptr<nlopt_opt_s, void (*)(nlopt_opt)> optimizer(nlopt_create(algorithm, size), nlopt_destroy);
  std::vector<double> x = search.start;
  std::vector<double> steps = search.steps.empty() ? std::vector(size, 0.1) : search.steps;
  std::vector<double> tolerances(size);
  for (std::size_t i = 0; i < size; ++i) {
    if (!search.low.empty()) x[i] = std::max(x[i], search.low[i]);
    if (!search.high.empty()) x[i] = std::min(x[i], search.high[i]);
    if (!search.low.empty() && !search.high.empty() && search.high[i] > search.low[i])
      steps[i] = std::min(steps[i], (search.high[i] - search.low[i]) / 4);
    tolerances[i] = steps[i] * search.tolerance;
  }
  Tracker tracker{f, optimizer.get(), {x, infinity}};
  nlopt_set_min_objective(optimizer.get(), Tracker::evaluate, &tracker);
  if (!search.low.empty()) nlopt_set_lower_bounds(optimizer.get(), search.low.data());
  if (!search.high.empty()) nlopt_set_upper_bounds(optimizer.get(), search.high.data());
  nlopt_set_initial_step(optimizer.get(), steps.data());
  nlopt_set_xtol_abs(optimizer.get(), tolerances.data());
  nlopt_set_maxeval(optimizer.get(), search.evaluations);
  double value = 0;
  const nlopt_result status = nlopt_optimize(optimizer.get(), x.data(), &value);
  if (tracker.error) std::rethrow_exception(tracker.error);
  if (status == NLOPT_INVALID_ARGS || status == NLOPT_OUT_OF_MEMORY) fail("NLopt failed with code {}", int{status});
  tracker.best.converged = status != NLOPT_MAXEVAL_REACHED && std::isfinite(tracker.best.value);
  return tracker.best;
}

}  // namespace

Minimum minimize(const Objective& f, const Search& search) {
  Minimum best = descend(NLOPT_LN_NELDERMEAD, f, search);
  Search again = search;
  // A simplex can collapse short of the minimum, so only a fresh one that finds nothing better confirms it.
  for (int restart = 0; restart < 8 && std::isfinite(best.value); ++restart) {
    again.start = best.at;
    const Minimum next = descend(NLOPT_LN_NELDERMEAD, f, again);
    const bool gained = best.value - next.value > 1e-11 * (1 + std::abs(best.value));
    if (next.value <= best.value) best = next;
    if (!gained) return best;
  }
  best.converged = false;
  return best;
}

Minimum minimize_smooth(const Objective& f, const Search& search) {
  return descend(search.start.size() > 1 ? NLOPT_LN_BOBYQA : NLOPT_LN_NELDERMEAD, f, search);
}

}  // namespace granary

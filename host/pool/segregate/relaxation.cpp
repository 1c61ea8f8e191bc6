#include "host/pool/segregate/relaxation.hpp"

#include <algorithm>
#include <numeric>

#include "host/pool/segregate/hull.hpp"

namespace granary::segregate {
namespace {

struct Knapsack {
  std::vector<double> retained;
  double price = 0;
};

/// The least sum of slopes over the band: units are taken in order of slope for their weight, and the last in part.
Knapsack fill_knapsack(const Problem& problem, const std::vector<double>& slopes) {
  std::vector<std::pair<double, std::size_t>> rates(problem.units());
  double wanted = 0;
  for (std::size_t unit = 0; unit < problem.units(); ++unit) {
    rates[unit] = {slopes[unit] / problem.weights[unit], unit};
    if (slopes[unit] < 0) wanted += problem.weights[unit];
  }
  Knapsack knapsack{std::vector<double>(problem.units())};
  if (problem.miss(wanted) == 0 || rates.empty()) {
    for (std::size_t unit = 0; unit < problem.units(); ++unit) knapsack.retained[unit] = slopes[unit] < 0;
    return knapsack;
  }
  double room = std::clamp(wanted, problem.low, problem.high);
  auto first = rates.begin();
  for (auto last = rates.end(); last - first > 1;) {
    const auto middle = first + (last - first) / 2;
    std::nth_element(first, middle, last);
    double weight = 0;
    for (auto rate = first; rate != middle; ++rate) weight += problem.weights[rate->second];
    if (weight > room) {
      last = middle;
      continue;
    }
    room -= weight;
    for (; first != middle; ++first) knapsack.retained[first->second] = 1;
  }
  knapsack.retained[first->second] = std::min(1.0, room / problem.weights[first->second]);
  knapsack.price = first->first;
  return knapsack;
}

/// The corner that lies furthest against y. As |r|^2 >= 2 y.r - |y|^2 for every r, it also gives a bound, which
/// replaces the one in `best` if it is higher.
Corner corner_against(const Problem& problem, std::span<const double> y, Relaxation& best) {
  std::vector<double> costs(problem.units());
  for (std::size_t unit = 0; unit < problem.units(); ++unit) costs[unit] = 2 * dot(y, problem.column(unit));
  auto [retained, price] = fill_knapsack(problem, costs);
  double bound = 2 * dot(y, problem.offset) - dot(y, y) + price * (price > 0 ? problem.low : problem.high);
  std::vector<double> point = problem.offset;
  for (std::size_t unit = 0; unit < problem.units(); ++unit) {
    costs[unit] -= price * problem.weights[unit];
    bound += std::min(costs[unit], 0.0);
    if (retained[unit] > 0) add_multiple(point, retained[unit], problem.column(unit));
  }
  if (bound > best.bound) {
    best.bound = bound;
    best.costs = std::move(costs);
    best.price = price;
  }
  return {std::move(retained), std::move(point)};
}

}  // namespace

Choice Relaxation::rounded() const {
  Choice choice(retained.size());
  for (std::size_t unit = 0; unit < choice.size(); ++unit) choice[unit] = retained[unit] > 0.5 ? 1 : 0;
  return choice;
}

Relaxation relax(const Problem& problem, double enough, std::span<const double> hint) {
  if (problem.high < 0 || std::accumulate(problem.weights.begin(), problem.weights.end(), 0.0) < problem.low) return {};
  Relaxation best{.bound = 0, .costs = std::vector<double>(problem.units())};  // The dual at y = 0.
  Hull hull;
  hull.add(corner_against(problem, hint.empty() ? problem.offset : hint, best));
  for (std::size_t step = 0; step < 100 + 40 * problem.years() && best.bound < enough; ++step) {
    const std::vector<double> point = hull.point();
    Corner corner = corner_against(problem, point, best);
    best.work += problem.column_work() * (problem.units() + square(hull.size()) + 20);
    if (dot(point, point) * (1 - 1e-9) <= best.bound || !hull.add(std::move(corner))) break;
  }
  best.retained = hull.retained();
  return best;
}

}  // namespace granary::segregate

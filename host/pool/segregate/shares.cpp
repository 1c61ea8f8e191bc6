#include "host/pool/segregate/shares.hpp"

#include <algorithm>
#include <numeric>

namespace granary::segregate {
namespace {

/// How far the runs are from the band; 0 if one touches it.
double distance_to(const std::vector<ShareRun>& runs, double low, double high) {
  const auto next = std::ranges::lower_bound(runs, low, {}, &ShareRun::last);
  const double above = next == runs.end() ? 2 : std::max(next->first - high, 0.0);
  return next == runs.begin() ? above : std::min(above, low - std::prev(next)->last);
}

}  // namespace

ReachableShares::ReachableShares(const Problem& problem) : problem_(&problem), order_(problem.units()) {
  std::iota(order_.begin(), order_.end(), 0);
  std::ranges::stable_sort(order_, {}, [&](std::size_t unit) { return problem.weights[unit]; });
  levels_.push_back({{0, 0}});
  for (const std::size_t unit : order_) {
    std::vector<ShareRun> both = levels_.back();
    for (const ShareRun& run : levels_.back())
      both.push_back({run.first + problem.weights[unit], run.last + problem.weights[unit]});
    std::ranges::inplace_merge(both, both.begin() + std::ssize(both) / 2, {}, &ShareRun::first);
    std::vector<ShareRun> merged;
    for (const ShareRun& run : both) {
      if (!merged.empty() && run.first - merged.back().last <= problem.high - problem.low)
        merged.back().last = std::max(merged.back().last, run.last);
      else
        merged.push_back(run);
    }
    levels_.push_back(std::move(merged));
  }
}

bool ReachableShares::meets_band() const { return distance_to(runs(), problem_->low, problem_->high) == 0; }

Choice ReachableShares::nearest(const Choice& wish) const {
  Choice choice = wish;
  double retained = 0;
  for (std::size_t level = order_.size(); level-- > 0;) {
    const std::size_t unit = order_[level];
    const auto distance = [&](int gene) {
      const double share = retained + gene * problem_->weights[unit];
      return distance_to(levels_[level], problem_->low - share, problem_->high - share);
    };
    if (distance(1 - wish[unit]) < distance(wish[unit])) choice[unit] ^= 1;
    retained += choice[unit] * problem_->weights[unit];
  }
  return choice;
}

}  // namespace granary::segregate

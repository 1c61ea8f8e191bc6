#include "host/analyses/ruin/tilting.hpp"

#include <algorithm>
#include <cmath>

#include "host/analyses/ruin/algebra.hpp"
#include "host/analyses/ruin/cumulant.hpp"
#include "host/base/core/invariant.hpp"

namespace granary::ruin {
namespace {

constexpr double tilt_rounding = 0.02;
// Theta runs from this many over the deviation of a period's loss, down by a factor of exp(level_range), and then 0.
constexpr double steepest_tilt = 200;
constexpr double level_range = 16;
// A target with a smaller share of the summed bounds is never picked.
constexpr double least_share = 1e-10;
constexpr std::size_t most_table_entries = 1 << 23;

}  // namespace

TiltSchedule TiltPlan::on(Arena& arena) const {
  for (const std::size_t size : {level.size(), fade.size(), direction.size(), tilt.size(), log_weight.size()})
    ensure(size >= target.size, "a schedule reaches every period that a path can aim at");
  return {target.on(arena),  levels,           arena.keep(level),     arena.keep(fade), arena.keep(direction),
          arena.keep(table), arena.keep(tilt), arena.keep(log_weight)};
}

TiltPlanner::TiltPlanner(Strata strata, const Autoregression& model, const Surplus& surplus, double coarseness)
    : strata_(std::move(strata)),
      model_(model),
      surplus_(surplus),
      coarseness_(coarseness),
      step_(tilt_rounding * std::sqrt(coarseness)),
      levels_(static_cast<u32>(level_range / step_) + 2) {
  choose_directions();
  top_ = steepest_tilt / std::max(std::sqrt(strata_.variance(directions_.back())), 1e-6);
  for (u32 period = 1; period <= surplus.horizon; ++period)
    fade_.push_back(static_cast<u32>(std::min<double>(period * std::log1p(surplus.interest) / step_ + 0.5, levels_)));
  cumulants_.assign(directions_.size() * levels_, absent);
}

// From the longest lag down, h(j) joins the current direction unless it has moved away from it.
void TiltPlanner::choose_directions() {
  const std::vector<double> signs = loss_signs(model_, surplus_.interest);
  std::vector<std::vector<double>> costs{signs};
  while (costs.size() < surplus_.horizon) {
    std::vector<double> next = times(costs.back(), model_.coefficients);
    for (std::size_t line = 0; line < next.size(); ++line)
      next[line] = signs[line] + next[line] / (1 + surplus_.interest);
    costs.push_back(next);
  }
  direction_.resize(costs.size());
  directions_ = {costs.back()};
  for (std::size_t lag = costs.size(); lag-- > 0;) {
    std::vector<double> change = costs[lag];
    for (std::size_t line = 0; line < change.size(); ++line) change[line] -= directions_.back()[line];
    if (strata_.variance(change) > square(tilt_rounding * coarseness_) * strata_.variance(costs[lag]))
      directions_.push_back(costs[lag]);
    direction_[lag] = static_cast<u32>(directions_.size() - 1);
  }
}

double TiltPlanner::theta(u32 level) const { return level + 1 < levels_ ? top_ * std::exp(-step_ * level) : 0; }

std::vector<double> TiltPlanner::tilt_of(std::size_t entry) const {
  std::vector<double> tilt = directions_[entry / levels_];
  for (double& part : tilt) part *= theta(entry % levels_);
  return tilt;
}

std::size_t TiltPlanner::entry(u32 target, u32 level, u32 period) const {
  return std::size_t{direction_[target - period]} * levels_ + std::min(level + fade_[period], levels_ - 1);
}

double TiltPlanner::log_bound(u32 target, u32 level, double gap) {
  double sum = -theta(level) * gap;
  for (u32 period = 0; period <= target; ++period) {
    const std::size_t place = entry(target, level, period);
    if (std::isnan(cumulants_[place])) cumulants_[place] = strata_.cumulant(tilt_of(place));
    sum += cumulants_[place];
  }
  return sum;
}

// The bound is convex in theta, so a descent with ever shorter strides finds its least value.
double TiltPlanner::least_bound(u32 target, u32& level, double gap) {
  if (gap <= 0) {
    level = levels_ - 1;
    return 0;
  }
  // At the smallest thetas the bound is flat to within rounding, so a fresh descent starts from the other end.
  const bool fresh = level + 1 == levels_;
  if (fresh) level = 0;
  double least = log_bound(target, level, gap);
  for (int stride = fresh ? 64 : 1; stride > 0; stride /= 2)
    for (const int move : {stride, -stride})
      for (u32 next = level + move; next < levels_; next += move) {
        const double value = log_bound(target, next, gap);
        if (value >= least) break;
        least = value;
        level = next;
      }
  return least;
}

TiltPlan TiltPlanner::plan(const std::vector<double>& gaps) {
  TiltPlan plan{.strata = strata_, .levels = levels_, .fade = fade_, .direction = direction_};
  std::vector<double> shares;
  u32 level = levels_ - 1;
  for (u32 target = 0; target < gaps.size(); ++target) {
    shares.push_back(least_bound(target, level, gaps[target]));
    plan.level.push_back(level);
    plan.tilt.push_back(static_cast<float>(theta(level)));
  }
  const auto log_scale = static_cast<float>(log_sum_exp(shares));
  plan.scale = std::exp(double{log_scale});
  for (double& share : shares) {
    plan.log_weight.push_back(static_cast<float>(-share));
    share = std::exp(share - log_scale) >= least_share ? std::exp(share - log_scale) : 0;
  }
  // Rounding a huge logarithm can leave no share at all. Ruin is then impossible, or too rare for a double.
  if (plan.scale == 0) return plan;
  while (shares.back() == 0) shares.pop_back();
  plan.target.append(shares);

  plan.table.assign(cumulants_.size(), 0);
  for (u32 target = 0; target < shares.size(); ++target)
    for (u32 period = 0; period <= target && shares[target] > 0; ++period)
      plan.table[entry(target, plan.level[target], period)] = 1;
  const auto tables = static_cast<std::size_t>(std::ranges::count(plan.table, 1));
  if (tables * strata_.entries_per_table() > most_table_entries && coarseness_ < 64)
    return TiltPlanner(strata_, model_, surplus_, 2 * coarseness_).plan(gaps);
  for (std::size_t place = 0; place < plan.table.size(); ++place)
    if (plan.table[place] != 0)
      plan.table[place] = theta(place % levels_) > 0 ? plan.strata.add_table(tilt_of(place)) : 0;
  return plan;
}

}  // namespace granary::ruin

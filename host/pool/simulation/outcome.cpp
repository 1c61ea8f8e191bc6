#include "host/pool/simulation/outcome.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace granary::pool {
namespace {

Estimate moved(Estimate estimate, double shift, double factor) {
  return {(estimate.value + shift) * factor + 0.0, estimate.se * std::abs(factor)};
}

Estimate without_error_unless(bool exists, Estimate estimate) {
  return {estimate.value, exists ? estimate.se : absent};
}

GroupTotal added(const std::vector<GroupTotal>& groups) {
  GroupTotal all{};
  for (const GroupTotal& group : groups) all = {all.count + group.count, all.sum + group.sum};
  return all;
}

}  // namespace

Outcome::Outcome(const Paths& paths, const Tally& tally, const Contract& contract, std::size_t model)
    : paths_(paths),
      tally_(tally),
      contract_(contract),
      model_(model),
      ruined_(tally.counts(paths.row(model, years_survived_row))),
      deficits_(tally.histogram(paths.row(model, deficit_row))),
      peaks_(tally.histogram(paths.row(model, peak_row))) {}

Estimate Outcome::survival(int year) const {
  return share_of(std::accumulate(ruined_.begin() + year + 1, ruined_.end(), u64{0}), tally_.paths);
}

Estimate Outcome::ruin_in(int year) const { return share_of(ruined_[year], tally_.paths); }

Outcome::Surplus::Surplus(const Outcome& outcome, int year)
    : deviations_(outcome.tally_.histogram(outcome.paths_.row(outcome.model_, year))),
      axis_(outcome.tally_.layout.axes()[outcome.paths_.row(outcome.model_, year)]),
      growth_(outcome.paths_.growth(year)),
      centre_(outcome.contract_.initial_surplus() - outcome.paths_.drift(outcome.model_, year)),
      moment_limit_(outcome.contract_.moment_limit) {}

Estimate Outcome::Surplus::mean() const {
  return without_error_unless(moment_limit_ > 2, moved(deviations_.mean(), -centre_, -growth_));
}

Estimate Outcome::Surplus::deviation() const {
  return moment_limit_ > 2 ? without_error_unless(moment_limit_ > 4, moved(deviations_.deviation(), 0, growth_))
                           : Estimate{};
}

// Rank k of the surplus from below is rank k of D from above.
Estimate Outcome::Surplus::quantile(double p) const {
  const auto count = static_cast<double>(deviations_.count());
  return moved(deviations_.quantile((count + 0.5 - rank_at(p, deviations_.count())) / count), -centre_, -growth_);
}

double Outcome::Surplus::of_code(u32 code) const { return (centre_ - decode(axis_, code)) * growth_; }

Estimate Outcome::deficit_mean() const { return without_error_unless(contract_.moment_limit > 2, deficits_.mean()); }

Estimate Outcome::capital(double survival) const {
  const Estimate peak = peaks_.quantile(survival);
  return {std::max(peak.value, 0.0), peak.value < -4 * peak.se ? 0 : peak.se};
}

Interval Outcome::capital_interval(double survival) const {
  const double margin = 1.959964 * share_of(survival * tally_.paths, tally_.paths).se + 0.5 / tally_.paths;
  const auto end = [&](double p) { return p > 0 && p < 1 ? capital(p).value : absent; };
  return {end(survival - margin), end(survival + margin)};
}

Estimate Outcome::value_at_risk(double level) const {
  return moved(tally_.histogram(paths_.row(model_, 0)).quantile(level), paths_.drift(model_, 0), paths_.growth(0));
}

Estimate Outcome::tail_value_at_risk(double level) const {
  const Estimate tail = tally_.histogram(paths_.row(model_, 0)).tail_mean(level);
  return without_error_unless(contract_.moment_limit > 2, moved(tail, paths_.drift(model_, 0), paths_.growth(0)));
}

double Outcome::surplus_pricing_se() const {
  double discounted = 0;
  for (int year = 0; year <= last_year(); ++year) discounted += contract_.pricing_se(year) / paths_.growth(year);
  return discounted * paths_.growth(last_year());
}

// An error in the prices acts like one in the initial surplus, of the size that it has reached when ruin comes.
double Outcome::survival_pricing_se() const {
  double discounted = 0;
  double at_ruin = 0;
  for (int year = 0; year <= last_year(); ++year) {
    discounted += contract_.pricing_se(year) / paths_.growth(year);
    at_ruin += discounted * ruined_[year];
  }
  if (at_ruin == 0) return 0;
  at_ruin /= deficits_.count();
  const double surplus = contract_.initial_surplus();
  const double step = std::max(at_ruin, deficits_.quantile(0.05).value);
  return at_ruin * (peaks_.share_at_most(surplus + step).value - peaks_.share_at_most(surplus - step).value) /
         (2 * step);
}

Outcome::Groups Outcome::groups() const {
  Groups groups{{}, tally_.groups(paths_.row(model_, last_year())), tally_.groups(paths_.row(model_, deficit_row))};
  for (u32 i = 0; i < path_groups; ++i) {
    groups.survival.push_back({groups.surplus[i].count, groups.surplus[i].count - groups.deficit[i].count});
    groups.surplus[i].sum *= -paths_.growth(last_year());
  }
  return groups;
}

double paired_se(const std::vector<GroupTotal>& a, const std::vector<GroupTotal>& b) {
  const GroupTotal all_a = added(a);
  const GroupTotal all_b = added(b);
  const auto influence = [](GroupTotal group, GroupTotal all) {
    return (group.sum - group.count * all.sum / all.count) / all.count;
  };
  double squares = 0;
  double used = 0;
  for (std::size_t i = 0; i < a.size(); ++i) {
    squares += square(influence(a[i], all_a) - influence(b[i], all_b));
    used += a[i].count + b[i].count > 0;
  }
  return used > 1 ? std::sqrt(squares * used / (used - 1)) : absent;
}

}  // namespace granary::pool

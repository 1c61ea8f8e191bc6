#include "host/pool/simulation/outcome.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "host/base/stats/special.hpp"
#include "host/pool/simulation/fund_terms.hpp"
#include "host/pool/study/rules.hpp"

namespace granary::pool {
namespace {

Estimate moved(Estimate estimate, double shift, double factor) {
  return {(estimate.value + shift) * factor + 0.0, estimate.se * std::abs(factor)};
}

Estimate without_error_unless(bool exists, Estimate estimate) {
  return {estimate.value, exists ? estimate.se : absent};
}

// `beyond` is the number of paths that are expected beyond the estimate.
Estimate within_sample(double beyond, Estimate estimate) {
  const double paths = beyond * (1 + 1e-9);  // 1 - p is rounded.
  return paths < 1 ? Estimate{} : without_error_unless(paths >= fewest_in_tail, estimate);
}

// A median is within any sample.
Estimate quantile_within(const Histogram& values, double p, Estimate estimate) {
  const double beyond = std::min(p, 1 - p) * values.count();
  return within_sample(p == 0.5 ? std::max(beyond, 1.0) : beyond, estimate);
}

// The error of max(estimate, 0), for a normal estimate. Four errors from 0, the floor is certain to bind or not to.
double error_above_zero(Estimate estimate) {
  const double z = estimate.value / estimate.se;
  if (!(std::abs(z) < 4)) return z < 0 ? 0 : estimate.se;
  const double density = std::exp(-z * z / 2) / std::sqrt(2 * std::numbers::pi);
  const double mean = z * normal_cdf(z) + density;
  return estimate.se * std::sqrt(z * mean + normal_cdf(z) - square(mean));
}

GroupTotal added(const std::vector<GroupTotal>& groups) {
  GroupTotal all{};
  for (const GroupTotal& group : groups) all = {all.count + group.count, all.sum + group.sum};
  return all;
}

}  // namespace

Outcome::Outcome(const Paths& paths, const Tally& tally, const Contract& contract, std::size_t model,
                 Machine* recovery_machine)
    : paths_(paths),
      tally_(tally),
      contract_(contract),
      model_(model),
      ruined_(tally.counts(paths.row(model, years_survived_row))),
      deficits_(tally.histogram(paths.row(model, deficit_row))),
      peaks_(tally.histogram(paths.row(model, peak_row))),
      recovery_machine_(recovery_machine) {}

Estimate Outcome::survival(int year) const {
  return share_of(std::accumulate(ruined_.begin() + year + 1, ruined_.end(), u64{0}), tally_.paths);
}

Estimate Outcome::ruin_in(int year) const { return share_of(ruined_[year], tally_.paths); }

Outcome::Surplus Outcome::surplus(int year) const {
  if (!latest_ || latest_->first != year) latest_.emplace(year, Surplus(*this, year));
  return latest_->second;
}

Outcome::Surplus::Surplus(const Outcome& outcome, int year)
    : deviations_(std::make_shared<Histogram>(outcome.tally_.histogram(outcome.paths_.row(outcome.model_, year)))),
      axis_(outcome.tally_.layout.axes()[outcome.paths_.row(outcome.model_, year)]),
      growth_(outcome.paths_.growth(year)),
      centre_(outcome.contract_.initial_surplus() - outcome.paths_.drift(outcome.model_, year)),
      moment_limit_(outcome.contract_.moment_limit) {}

Estimate Outcome::Surplus::mean() const {
  return without_error_unless(moment_limit_ > 2, moved(deviations_->mean(), -centre_, -growth_));
}

Estimate Outcome::Surplus::deviation() const {
  return moment_limit_ > 2 ? without_error_unless(moment_limit_ > 4, moved(deviations_->deviation(), 0, growth_))
                           : Estimate{};
}

// Rank k of the surplus from below is rank k of D from above.
Estimate Outcome::Surplus::quantile(double p) const {
  const auto count = static_cast<double>(deviations_->count());
  const Estimate deviation = deviations_->quantile((count + 0.5 - rank_at(p, deviations_->count())) / count);
  return quantile_within(*deviations_, p, moved(deviation, -centre_, -growth_));
}

double Outcome::Surplus::of_code(u32 code) const { return (centre_ - decode(axis_, code)) * growth_; }

Estimate Outcome::deficit_mean() const { return without_error_unless(contract_.moment_limit > 2, deficits_.mean()); }

Estimate Outcome::deficit_quantile(double p) const { return quantile_within(deficits_, p, deficits_.quantile(p)); }

Estimate Outcome::capital(double survival) const {
  const Estimate peak = peaks_.quantile(survival);
  if (const auto& fund = paths_.fund(model_); fund && peak.value > fund->capital_bound) return {};
  const bool none = peak.value <= paths_.rounding_allowance(model_);
  return quantile_within(peaks_, survival, {none ? 0 : peak.value, error_above_zero(peak)});
}

Interval Outcome::capital_interval(double survival) const {
  const double margin = normal_95 * share_of(survival * tally_.paths, tally_.paths).se + 0.5 / tally_.paths;
  const auto end = [&](double p) { return p > 0 && p < 1 ? capital(p).value : absent; };
  return {end(survival - margin), end(survival + margin)};
}

Estimate Outcome::survival_limit() const {
  const std::optional<FundScales>& fund = paths_.fund(model_);
  return fund ? peaks_.share_at_most(fund->capital_bound) : Estimate{};
}

Outcome::FirstLoss Outcome::first_loss() const {
  if (const std::optional<FundScales>& fund = paths_.fund(model_))
    return {tally_.histogram(paths_.row(model_, first_loss_row)), static_cast<float>(fund->first_loss_centre), 1};
  return {tally_.histogram(paths_.row(model_, 0)), paths_.drift(model_, 0), paths_.growth(0)};
}

Estimate Outcome::value_at_risk(double level) const {
  const FirstLoss loss = first_loss();
  return quantile_within(loss.values, level, moved(loss.values.quantile(level), loss.shift, loss.factor));
}

Estimate Outcome::tail_value_at_risk(double level) const {
  const FirstLoss loss = first_loss();
  const Estimate tail = within_sample((1 - level) * tally_.paths, loss.values.tail_mean(level));
  return without_error_unless(contract_.moment_limit > 2, moved(tail, loss.shift, loss.factor));
}

Estimate Outcome::rate_mean(int year) const {
  if (!paths_.fund(model_)) return {};
  const bool has_variance = contract_.moment_limit > 2 || !contract_.model.experience;
  return without_error_unless(has_variance, tally_.histogram(paths_.rate_row(model_, year)).mean());
}

Estimate Outcome::rate_quantile(int year, double p) const {
  if (!paths_.fund(model_)) return {};
  const Histogram rates = tally_.histogram(paths_.rate_row(model_, year));
  return quantile_within(rates, p, rates.quantile(p));
}

Estimate Outcome::fund_mean(FundRow row) const {
  if (!paths_.fund(model_)) return {};
  return without_error_unless(contract_.moment_limit > 2, tally_.histogram(paths_.row(model_, row)).mean());
}

Estimate Outcome::fund_quantile(FundRow row, double p) const {
  if (!paths_.fund(model_)) return {};
  const Histogram values = tally_.histogram(paths_.row(model_, row));
  return quantile_within(values, p, values.quantile(p));
}

Estimate Outcome::fund_chance(FundRow row) const {
  return paths_.fund(model_) ? share_of(tally_.counts(paths_.row(model_, row))[1], tally_.paths) : Estimate{};
}

double Outcome::premium(int year) const {
  return rate_varies(contract_.model) ? rate_mean(year).value * total_liability(contract_, year)
                                      : contract_.premium(year);
}

const Recovery& Outcome::recovery() const {
  if (recovery_) return *recovery_;
  if (recovery_machine_ == nullptr) return recovery_.emplace();
  const RecoveryTest test = simulation().recovery_test.value_or(RecoveryTest{});
  const Restart restart{surplus(test.after_years - 1).quantile(test.quantile), std::min(test.paths, tally_.paths)};
  return recovery_.emplace(test_recovery(contract_, paths_.losses(), simulation(), restart, *recovery_machine_));
}

std::vector<GroupTotal> Outcome::deficit_groups() const { return tally_.groups(paths_.row(model_, deficit_row)); }

std::vector<GroupTotal> Outcome::surplus_groups() const {
  std::vector<GroupTotal> groups = tally_.groups(paths_.row(model_, last_year()));
  for (GroupTotal& group : groups) group.sum *= -paths_.growth(last_year());
  return groups;
}

std::vector<GroupTotal> Outcome::survival_groups() const {
  std::vector<GroupTotal> groups = surplus_groups();
  const std::vector<GroupTotal> ruined = deficit_groups();
  for (std::size_t i = 0; i < groups.size(); ++i) groups[i].sum = groups[i].count - ruined[i].count;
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

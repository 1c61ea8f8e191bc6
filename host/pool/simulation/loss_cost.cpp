#include "host/pool/simulation/loss_cost.hpp"

#include <algorithm>
#include <cmath>

#include "host/base/core/fail.hpp"
#include "host/base/core/numbers.hpp"
#include "host/base/core/tabulate.hpp"
#include "host/base/stats/solve.hpp"
#include "host/base/stats/special.hpp"

namespace granary::pool {
namespace {

// The normal score that is exceeded with this probability, within the reach of the tables.
double score_exceeded(double probability) {
  return std::clamp(-normal_quantile(std::clamp(probability, 1e-12, 1 - 1e-12)), -variate_reach, variate_reach);
}

}  // namespace

LossCost::LossCost(const Series& series, const Simulation& simulation)
    : family_(std::in_place, series.family, series.parameters),
      zero_probability_(series.zero_probability),
      multiplier_(simulation.severity_multiplier),
      cap_(simulation.cap) {}

LossCost::LossCost(TabledLaw column, const Simulation& simulation)
    : column_(std::make_shared<TabledLaw>(std::move(column))),
      multiplier_(simulation.severity_multiplier),
      cap_(simulation.cap) {}

LossCost LossCost::with(const Shock& shock) const {
  LossCost shocked = *this;
  shocked.shock_ = shock;
  return shocked;
}

LossCost LossCost::drifted(double factor) const {
  LossCost later = *this;
  later.drift_ = factor;
  return later;
}

double LossCost::survival(double x) const {
  if (x >= cap_) return 0;
  x /= drift_;
  const auto beyond = [&](double y) { return column_ ? column_->survival(y) : family_->survival(y); };
  const double unshocked = x < cap_ ? (1 - zero_probability_) * beyond(x / multiplier_) : 0;
  return x < shock_.loss_cost ? unshocked + shock_.probability * (1 - unshocked) : unshocked;
}

double LossCost::reaches(double x) const {
  if (std::isinf(x)) return 0;
  return x > 0 ? survival(x * (1 - 1e-12)) : 1;
}

double LossCost::unshocked_layer(double low, double high) const {
  high = std::min(high, cap_);
  if (low >= high || zero_probability_ == 1) return 0;
  if (column_) return multiplier_ * column_->layer_mean(low / multiplier_, high / multiplier_);
  return (1 - zero_probability_) * multiplier_ * family_->layer_mean(low / multiplier_, high / multiplier_);
}

double LossCost::layer_mean(double attachment, double width) const {
  if (drift_ == 1) return undrifted_layer(attachment, width);
  return drift_ * undrifted_layer(attachment / drift_, std::min(width, cap_ - attachment) / drift_);
}

std::vector<double> LossCost::drifted_means(double attachment, double width, const std::vector<double>& factors) const {
  std::vector<double> means;
  means.reserve(factors.size());
  for (const double factor : factors) means.push_back(drifted(factor).layer_mean(attachment, width));
  return means;
}

double LossCost::undrifted_layer(double attachment, double width) const {
  const double mean = unshocked_layer(attachment, attachment + width);
  const double filled = std::min(attachment + width, shock_.loss_cost);
  if (filled <= attachment || shock_.probability == 0) return mean;
  return mean + shock_.probability * (filled - attachment - unshocked_layer(attachment, filled));
}

double LossCost::layer_spread(double attachment, double width) const {
  const double mean = layer_mean(attachment, width);
  return 2 * layer_mean(attachment + mean, width - mean);
}

double LossCost::moment_limit() const {
  return family_ && std::isinf(cap_) && zero_probability_ < 1 ? family_->moment_limit() : infinity;
}

double LossCost::floored_mass() const { return family_ ? (1 - zero_probability_) * family_->cdf(0) : 0; }

double LossCost::at_score(double z) const {
  if (column_) return std::min(multiplier_ * column_->upper_quantile(normal_cdf(-z)), cap_);
  const double above = normal_cdf(-z) / (1 - zero_probability_);
  const double below = (normal_cdf(z) - zero_probability_) / (1 - zero_probability_);
  const double x = above < 0.5 ? family_->upper_quantile(above) : family_->quantile(below > 1e-14 ? below : 0);
  return std::clamp(multiplier_ * x, 0.0, cap_);
}

Curve LossCost::table() const {
  const double expected = unshocked_layer(0, cap_);
  if (!(expected > 0)) return tabulate([](double /*z*/) { return 0.0; });
  // No kernel draws a column from its curve, which only sketches the column and gives its largest value.
  if (column_) return tabulate({.f = [this](double z) { return at_score(z); }, .above = at_score(infinity)});
  // The table starts where the loss cost first matters, and ends where it meets the cap.
  const LossCost unshocked = with({});
  CurveShape shape{[this](double z) { return at_score(z); }};
  shape.low = score_exceeded(unshocked.survival(1e-7 * expected));
  shape.high = std::max(shape.low, std::isinf(cap_) ? variate_reach : score_exceeded(unshocked.reaches(cap_)));
  shape.warped = zero_probability_ > 1e-10;
  const bool has_zeros = shape.low > -variate_reach;
  shape.below = has_zeros ? 0 : at_score(shape.low);
  shape.above = shape.high < variate_reach ? cap_ : at_score(shape.high);
  return tabulate(shape);
}

double LossCost::table_error(const Curve& table) const {
  const double expected = unshocked_layer(0, cap_);
  if (column_ || !(expected > 0)) return 0;
  constexpr double last = table_segments - 1;
  const auto score_at = [&](double position) {
    const double p = table.placement.warped != 0 ? square((position - 0.5) / (last - 0.5)) : position / last;
    return (p - table.placement.offset) / table.placement.scale;
  };
  double error = unshocked_layer(table.table.by_power[0][table_segments - 1], cap_);
  for (int segment = 1; segment < last; ++segment) {
    const auto z = static_cast<float>(score_at(segment));
    const double probability = normal_cdf(-score_at(segment - 0.5)) - normal_cdf(-score_at(segment + 0.5));
    error += probability * std::abs(value_at(table, z) - at_score(z));
  }
  return error / expected;
}

std::vector<LossCost> loss_costs_of(const Case& owner, const Simulation& simulation) {
  std::vector<LossCost> laws;
  laws.reserve(owner.series.size());
  for (std::size_t i = 0; i < owner.series.size(); ++i) {
    if (owner.year_losses.empty())
      laws.emplace_back(owner.series[i], simulation);
    else
      laws.emplace_back(TabledLaw(owner.year_losses, i, owner.series.size()), simulation);
  }
  return laws;
}

double solve_attachment(const std::function<double(double)>& layer_mean, double mean, const Layer& layer,
                        const std::string& what) {
  const double wanted = (1 - *layer.ler) * mean;
  const double most = layer_mean(0);
  if (wanted > most * (1 + 1e-9))
    reject(
        "{}: a layer {} wide pays at most {:.1f}% of the expected loss, so ler must be at least {:.4f}, not {}; raise "
        "ler or the width",
        what, layer.width, 100 * most / mean, 1 - most / mean, *layer.ler);
  if (wanted >= most || !(mean > 0)) return 0;
  double high = mean;
  while (layer_mean(high) > wanted && high < 1e30) high *= 4;
  if (high >= 1e30) reject("{}: the tail is so heavy that no attachment gives ler = {}", what, *layer.ler);
  return find_root([&](double attachment) { return layer_mean(attachment) - wanted; }, 0, high);
}

}  // namespace granary::pool

#include "host/models/fit/distribution.hpp"

#include <algorithm>
#include <cmath>

#include "host/base/core/fail.hpp"
#include "host/base/core/words.hpp"
#include "host/base/stats/solve.hpp"
#include "host/models/fit/family.hpp"

namespace granary {
namespace {

std::vector<double> checked_values(const fit::Family& family, const std::map<std::string, double>& given) {
  const std::vector<std::string> names = parameter_names(family.name);
  for (const auto& [name, value] : given)
    if (std::ranges::count(names, name) == 0) reject("{} has no {}; it takes {}", family.name, name, join(names));
  std::vector<double> values;
  for (const fit::Parameter& parameter : family.parameters) {
    const auto found = given.find(parameter.name);
    if (found == given.end()) reject("{} lacks its {}; it takes {}", family.name, parameter.name, join(names));
    if (!std::isfinite(found->second) || (parameter.positive && found->second <= 0))
      reject("the {} of {} is {}; it must be finite{}", parameter.name, family.name, found->second,
             parameter.positive ? " and above 0" : "");
    if (found->second > parameter.most)
      reject("the {} of {} is {}; it may be at most {}", parameter.name, family.name, found->second, parameter.most);
    values.push_back(found->second);
  }
  return values;
}

}  // namespace

Distribution::Distribution(const std::string& family, const std::map<std::string, double>& parameters)
    : Distribution(fit::find_family(family), checked_values(fit::find_family(family), parameters)) {}

Distribution::Distribution(const fit::Family& family, std::vector<double> values)
    : family_(&family), values_(std::move(values)), form_(family.form(values_)) {}

const std::string& Distribution::family() const { return family_->name; }

std::map<std::string, double> Distribution::parameters() const {
  std::map<std::string, double> named;
  for (std::size_t i = 0; i < values_.size(); ++i) named[family_->parameters[i].name] = values_[i];
  return named;
}

double Distribution::cdf(double x) const {
  if (x <= form_->tails().low) return 0;
  return x >= form_->tails().high ? 1 : form_->cdf(x);
}

double Distribution::survival(double x) const {
  if (x <= form_->tails().low) return 1;
  return x >= form_->tails().high ? 0 : form_->survival(x);
}

double Distribution::log_density(double x) const {
  return x < form_->tails().low || x > form_->tails().high || std::isinf(x) ? -infinity : form_->log_density(x);
}

double Distribution::quantile(double p) const {
  if (p <= 0) return form_->tails().low;
  return p >= 1 ? form_->tails().high : form_->quantile(p, 1 - p);
}

double Distribution::upper_quantile(double q) const {
  if (q >= 1) return form_->tails().low;
  return q <= 0 ? form_->tails().high : form_->quantile(1 - q, q);
}

double Distribution::mean() const {
  if (moment_limit() <= 1) return infinity;
  const double closed = form_->mean();
  const fit::Tails& tails = form_->tails();
  return std::isnan(closed) ? tails.low + integrate_survival(tails.low, tails.high) : closed;
}

double Distribution::moment_limit() const { return form_->tails().moment_limit; }
double Distribution::mgf_limit() const { return form_->tails().mgf_limit; }

double Distribution::stop_loss(double x) const {
  if (x >= form_->tails().high) return 0;
  return cdf(x) < 1e-18 ? form_->mean() - x : form_->stop_loss(x);
}

double Distribution::integrate_survival(double low, double high) const {
  // Cut at quantiles, the function is gentle on each piece, however narrow the distribution or long its tail.
  std::vector<double> cuts;
  for (const double p : {0.0, 1e-15, 1e-3, 0.5}) cuts.push_back(quantile(p));
  const double first = std::min(survival(low), 0.5);
  const double last = std::max(survival(high), moment_limit() < infinity ? 0 : first * 1e-20);
  for (double q = first / 1000; q > last; q /= 1000) cuts.push_back(upper_quantile(q));
  cuts.push_back(high);
  double sum = 0;
  for (const double cut : cuts) {
    const double end = std::min(cut, high);
    if (end <= low) continue;
    sum += integrate([&](double x) { return survival(x); }, low, end);
    low = end;
  }
  return sum;
}

double Distribution::layer_mean(double low, double high) const {
  high = std::min(high, form_->tails().high);
  if (!(high > low)) return 0;
  if (moment_limit() <= 1) return high == infinity ? infinity : integrate_survival(low, high);
  const double above_low = stop_loss(low);
  if (high == infinity) return above_low;
  const double layer = above_low - stop_loss(high);
  // The difference is too coarse for a layer that is a small part of what lies above it.
  return layer > 1e-3 * above_low ? layer : integrate_survival(low, high);
}

std::vector<std::string> family_names() {
  std::vector<std::string> names;
  for (const fit::Family& family : fit::families()) names.push_back(family.name);
  return names;
}

std::vector<std::string> parameter_names(const std::string& family) {
  std::vector<std::string> names;
  for (const fit::Parameter& parameter : fit::find_family(family).parameters) names.push_back(parameter.name);
  return names;
}

std::string describe(const Distribution& distribution) {
  std::vector<std::string> parts = parameter_names(distribution.family());
  for (std::size_t i = 0; i < parts.size(); ++i) parts[i] += " " + format_number(distribution.values()[i]);
  return fmt::format("{}({})", distribution.family(), join(parts));
}

}  // namespace granary

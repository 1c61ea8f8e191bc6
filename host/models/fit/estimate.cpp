#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "host/base/core/invariant.hpp"
#include "host/base/stats/describe.hpp"
#include "host/models/fit/equations.hpp"
#include "host/models/fit/profile.hpp"

namespace granary::fit {
namespace {

using Sample = std::span<const double>;

std::vector<double> mapped(Sample values, double (*f)(double)) {
  std::vector<double> images(values.size());
  std::ranges::transform(values, images.begin(), f);
  return images;
}

std::vector<double> logs_of(Sample values) {
  return mapped(values, [](double x) { return std::log(x); });
}

Pair solve_lognormal(Sample values) { return solve_normal(logs_of(values)); }

Pair solve_logitnormal(Sample values) {
  return solve_normal(mapped(values, [](double x) { return std::log(x / (1 - x)); }));
}

Pair solve_loglogistic(Sample values) {
  const auto [location, scale] = solve_logistic(logs_of(values));
  return {1 / scale, std::exp(location)};
}

Pair solve_weibull(Sample values) {
  const auto [location, scale] = solve_gumbel(mapped(values, [](double x) { return -std::log(x); }));
  return {1 / scale, std::exp(-location)};
}

template <Pair (*solve)(Sample)>
Estimated by_equations(const Family& family, Sample values) {
  const Pair solution = solve(values);
  return {Distribution(family, {solution[0], solution[1]})};
}

Estimated by_mean(const Family& family, Sample values) { return {Distribution(family, {mean_of(values)})}; }

Estimated by_mean_excess(const Family& family, Sample values) {
  const double least = std::ranges::min(values);
  return {Distribution(family, {mean_of(values) - least, least}),
          "no interior maximum exists: the threshold is the smallest value, where the likelihood is still finite"};
}

enum class Domain { any, from_zero, above_zero, fractions };

struct Estimator {
  Domain domain;
  Estimated (*run)(const Family&, Sample);
};

const Estimator& estimator_of(const Family& family) {
  static const Estimator threshold{Domain::any, estimate_threshold};
  static const std::map<std::string, Estimator> table{
      {"loglogistic", {Domain::above_zero, by_equations<solve_loglogistic>}},
      {"gamma", {Domain::above_zero, by_equations<solve_gamma>}},
      {"weibull", {Domain::above_zero, by_equations<solve_weibull>}},
      {"lognormal", {Domain::above_zero, by_equations<solve_lognormal>}},
      {"logitnormal", {Domain::fractions, by_equations<solve_logitnormal>}},
      {"beta", {Domain::fractions, by_equations<solve_beta>}},
      {"normal", {Domain::any, by_equations<solve_normal>}},
      {"logistic", {Domain::any, by_equations<solve_logistic>}},
      {"exponential", {Domain::from_zero, by_mean}},
      {"exponential-threshold", {Domain::any, by_mean_excess}},
      {"gev", {Domain::any, [](const Family&, Sample values) { return estimate_gev(values); }}},
      {"gpd", {Domain::from_zero, [](const Family&, Sample values) { return estimate_gpd(values); }}},
  };
  if (const auto found = table.find(family.name); found != table.end()) return found->second;
  ensure(!family.base.empty(), "every family but a threshold form has an estimator of its own");
  return threshold;
}

/// Why the family cannot be fitted to these values; empty if it can.
std::string objection(const Family& family, Domain domain, Sample values) {
  if (values.size() <= family.parameters.size())
    return fmt::format("it needs at least {} values", family.parameters.size() + 1);
  const auto [least, most] = std::ranges::minmax(values);
  if (!(most - least > 1e-7 * std::abs(most))) return "the values are constant, to seven digits";
  if (!(most - least > 1e-100 && most - least < 1e100)) return "the values must span between 1e-100 and 1e100";
  if (domain == Domain::from_zero && least < 0) return fmt::format("it allows no negative value, and one is {}", least);
  if (domain == Domain::above_zero && least <= 0) return fmt::format("it needs values above 0, and one is {}", least);
  if (domain == Domain::fractions && (least <= 0 || most >= 1))
    return fmt::format("it needs values between 0 and 1, and one is {}", least <= 0 ? least : most);
  return {};
}

}  // namespace

Estimated estimate(const std::string& family, std::span<const double> values) {
  const Family& row = find_family(family);
  const Estimator& estimator = estimator_of(row);
  if (std::string problem = objection(row, estimator.domain, values); !problem.empty()) return {{}, std::move(problem)};
  Estimated found = estimator.run(row, values);
  for (std::size_t i = 0; found.distribution && i < row.parameters.size(); ++i) {
    const double value = found.distribution->values()[i];
    if (!std::isfinite(value) || (row.parameters[i].positive && value <= 0) || value > row.parameters[i].most)
      return {{}, fmt::format("its {} is beyond the range of the arithmetic", row.parameters[i].name)};
  }
  return found;
}

}  // namespace granary::fit

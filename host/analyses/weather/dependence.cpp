#include "host/analyses/weather/dependence.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "host/base/core/invariant.hpp"
#include "host/base/stats/special.hpp"

namespace granary::weather {
namespace {

double matern_correlation(double u, double smooth) {
  if (u > 600) return 0;  // The Bessel function is near underflow, at about exp(-u).
  return std::exp((1 - smooth) * std::numbers::ln2 + smooth * std::log(u) - log_gamma(smooth)) * bessel_k(smooth, u);
}

// At a distance of u ranges, above 0.
double correlation_at(Correlogram correlogram, double u, double smooth) {
  switch (correlogram) {
    case Correlogram::matern:
      return matern_correlation(u, smooth);
    case Correlogram::powexp:
      return std::exp(-std::pow(u, smooth));
    case Correlogram::cauchy:
      return std::exp(-smooth * std::log1p(u * u));
  }
  unreachable();
}

}  // namespace

const std::vector<std::string>& process_names() {
  static const std::vector<std::string> names{"schlather", "brown-resnick", "extremal-t"};
  return names;
}

const std::vector<std::string>& correlogram_names() {
  static const std::vector<std::string> names{"matern", "powexp", "cauchy"};
  return names;
}

std::string Dependence::process_name() const { return process_names().at(static_cast<std::size_t>(process)); }

std::string Dependence::correlogram_name() const {
  return process == MaxStable::brown_resnick ? "" : correlogram_names().at(static_cast<std::size_t>(correlogram));
}

std::string Dependence::name() const {
  return process == MaxStable::brown_resnick ? process_name() : process_name() + ", " + correlogram_name();
}

Parameters Dependence::lowest(double typical) const { return {typical * 1e-4, 0.02, 0.5}; }

Parameters Dependence::highest(double typical) const {
  const bool power = process == MaxStable::brown_resnick || correlogram == Correlogram::powexp;
  return {typical * 1e6, power ? 2.0 : 10.0, 100};
}

double Dependence::link(double distance) const {
  const double u = distance / range();
  if (process == MaxStable::brown_resnick) return std::max(std::sqrt(2 * std::pow(u, smooth())), 1e-6);
  constexpr double nearly_one = 1 - 1e-12;
  if (u == 0) return nearly_one;
  return std::min(correlation_at(correlogram, u, smooth()), nearly_one);
}

double Dependence::extremal_coefficient(double distance) const {
  const double value = link(distance);
  switch (process) {
    case MaxStable::schlather:
      return 1 + std::sqrt((1 - value) / 2);
    case MaxStable::brown_resnick:
      return 2 * normal_cdf(value / 2);
    case MaxStable::extremal_t:
      return 2 * student_cdf(std::sqrt((dof() + 1) * (1 - value) / (1 + value)), dof() + 1);
    case MaxStable::independent:
      return 2;
  }
  unreachable();
}

}  // namespace granary::weather

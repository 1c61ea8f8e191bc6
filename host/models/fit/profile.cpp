#include "host/models/fit/profile.hpp"

#include <algorithm>
#include <cmath>

#include "host/base/stats/describe.hpp"
#include "host/base/stats/solve.hpp"
#include "host/models/fit/equations.hpp"

namespace granary::fit {
namespace {

struct Peak {
  double at = absent;  ///< Absent if the curve has no local maximum.
  double height = -infinity;
  double first = absent;  ///< The curve at the two ends.
  double last = absent;
};

/// The highest local maximum strictly between the ends, from a grid that is finest around `centre`.
Peak highest_peak(const Function& curve, double low, double centre, double high) {
  constexpr int intervals = 44;
  const double from = std::asinh((low - centre) / 3);
  const double to = std::asinh((high - centre) / 3);
  std::array<double, intervals + 1> places{};
  std::array<double, intervals + 1> heights{};
  for (int i = 0; i <= intervals; ++i) {
    places[i] = centre + 3 * std::sinh(std::lerp(from, to, static_cast<double>(i) / intervals));
    heights[i] = curve(places[i]);
  }
  Peak peak{.first = heights.front(), .last = heights.back()};
  for (int i = 1; i < intervals; ++i) {
    if (!(heights[i] > heights[i - 1] && heights[i] >= heights[i + 1])) continue;
    const double at = minimize_between([&](double t) { return -curve(t); }, places[i - 1], places[i + 1]);
    if (const double height = curve(at); height > peak.height) {
      peak.at = at;
      peak.height = height;
    }
  }
  return peak;
}

/// log(1 + bend z) / bend for z = (x - origin) / unit. It makes a GEV a Gumbel, and a GPD an exponential.
std::vector<double> straightened(std::span<const double> values, double origin, double unit, double bend) {
  std::vector<double> ys(values.begin(), values.end());
  for (double& y : ys) y = bend == 0 ? (y - origin) / unit : std::log1p(bend * (y - origin) / unit) / bend;
  return ys;
}

const char* const into_smallest =
    "no interior maximum exists: the likelihood grows without bound as the threshold nears the smallest value";

/// The bend is exp(t) - 1, so t is the log of the ratio of the largest and smallest values' distances from the edge.
Estimated estimate_bent(const Function& curve, const std::function<Distribution(double)>& distribution_at) {
  const Peak peak = highest_peak([&](double t) { return curve(std::expm1(t)); }, -25, 0, 60);
  if (std::isnan(peak.at))
    return {{}, "no interior maximum exists: the likelihood grows without bound as an edge nears the values"};
  const Distribution distribution = distribution_at(std::expm1(peak.at));
  const bool regular = distribution.parameters().at("shape") > irregular_shape;
  return {distribution, regular ? "" : "the shape is below -0.5, where the usual standard errors do not hold"};
}

}  // namespace

Estimated estimate_threshold(const Family& family, std::span<const double> values) {
  const double least = std::ranges::min(values);
  const double range = std::ranges::max(values) - least;
  std::vector<double> excesses(values.size());
  // The threshold lies range * exp(t) below the smallest value.
  const auto base_at = [&](double t) {
    const double gap = range * std::exp(t);
    for (std::size_t i = 0; i < values.size(); ++i) excesses[i] = values[i] - least + gap;
    return estimate(family.base, excesses).distribution;
  };
  const auto curve = [&](double t) {
    const std::optional<Distribution> base = base_at(t);
    return base ? log_likelihood(*base, excesses) : absent;
  };
  // The search runs from a gap that is barely above the rounding of the smallest value, to one of 3,000 standard
  // deviations, where the family is all but its symmetric limit.
  const double nearest = std::clamp(std::log(1e-13 * std::abs(least) / range), -32.0, -4.0);
  const double furthest = std::log(3000 * deviation_of(values) / range);
  const Peak peak = highest_peak(curve, nearest, -3, furthest);
  if (peak.last > peak.height && peak.last > curve(furthest - 0.5))
    return {
        {},
        std::string("no interior maximum exists: the likelihood rises as the threshold falls, towards that of the ") +
            (family.base == "loglogistic" ? "logistic" : "normal")};
  if (std::isnan(peak.at)) return {{}, into_smallest};
  std::vector<double> parameters = base_at(peak.at)->values();
  parameters.push_back(least - range * std::exp(peak.at));
  if (peak.first > curve(nearest + 1))
    return {
        Distribution(family, parameters),
        "this is the interior maximum; the likelihood grows without bound as the threshold nears the smallest value"};
  const bool regular = family.base == "lognormal" || parameters[0] > 2;
  return {Distribution(family, parameters),
          regular ? "" : "the shape is below 2, where the threshold's standard error and test are only rough"};
}

Estimated estimate_gev(std::span<const double> values) {
  const double least = std::ranges::min(values);
  const double range = std::ranges::max(values) - least;
  const auto curve = [&](double bend) {
    const std::vector<double> ys = straightened(values, least, range, bend);
    const auto [location, scale] = solve_gumbel(ys);
    const double mean = mean_of(ys);
    return -std::log(scale) - (mean - location) / scale - bend * mean;
  };
  return estimate_bent(curve, [&](double bend) {
    const auto [location, scale] = solve_gumbel(straightened(values, least, range, bend));
    const double offset = bend == 0 ? location : std::expm1(bend * location) / bend;
    return Distribution(find_family("gev"),
                        {least + range * offset, range * scale * std::exp(bend * location), bend * scale});
  });
}

Estimated estimate_gpd(std::span<const double> values) {
  const double most = std::ranges::max(values);
  const auto curve = [&](double bend) {
    const double mean = mean_of(straightened(values, 0, most, bend));
    return -std::log(mean) - bend * mean;
  };
  return estimate_bent(curve, [&](double bend) {
    const double mean = mean_of(straightened(values, 0, most, bend));
    return Distribution(find_family("gpd"), {bend * mean, most * mean});
  });
}

}  // namespace granary::fit

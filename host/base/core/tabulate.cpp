#include "host/base/core/tabulate.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "host/base/core/numbers.hpp"
#include "kernels/core/lookup.hpp"

namespace granary {
namespace {

using Cubic = std::array<double, 4>;

// Through values at -1/2, -a, a and 1/2, by the even and odd parts.
Cubic lobatto_cubic(const std::function<double(double)>& f) {
  const double a = 0.5 / std::sqrt(5.0);
  const Cubic y{f(-0.5), f(-a), f(a), f(0.5)};
  const double c2 = (y[3] + y[0] - y[2] - y[1]) / 2 / (0.25 - a * a);
  const double c3 = (y[3] - y[0] - (y[2] - y[1]) / (2 * a)) / (0.25 - a * a);
  return {(y[3] + y[0]) / 2 - c2 / 4, y[3] - y[0] - c3 / 4, c2, c3};
}

// Keeps the ends and limits the slopes there to between 0 and 3 times the chord's, which makes a cubic monotone
// (Fritsch and Carlson, 1980).
Cubic monotone(const Cubic& c) {
  const double rise = c[1] + c[3] / 4;
  const auto slope = [&](double x) { return c[1] + 2 * c[2] * x + 3 * c[3] * x * x; };
  const double turn = c[3] != 0 ? std::clamp(-c[2] / (3 * c[3]), -0.5, 0.5) : 0;
  if (rise != 0 && std::min({slope(-0.5) / rise, slope(turn) / rise, slope(0.5) / rise}) >= 0) return c;
  const auto limited = [&](double x) { return rise != 0 ? rise * std::clamp(slope(x) / rise, 0.0, 3.0) : 0; };
  const double c2 = (limited(0.5) - limited(-0.5)) / 2;
  const double c3 = limited(0.5) + limited(-0.5) - 2 * rise;
  return {c[0] + (c[2] - c2) / 4, rise - c3 / 4, c2, c3};
}

void set_segment(CubicTable& table, u32 segment, const Cubic& cubic) {
  for (int power = 0; power < 4; ++power) {
    // Subnormal coefficients would slow a CPU many times over.
    const float value = std::abs(cubic[power]) < 1e-24 ? 0.F : static_cast<float>(cubic[power]);
    table.by_segment[segment].at[power] = table.by_power[power][segment] = value;
  }
}

}  // namespace

void fit_segment(CubicTable& table, u32 segment, double start, const std::function<double(double)>& f) {
  const double m = start + 0.5;
  const Cubic c = monotone(lobatto_cubic([&](double x) { return f(x + m); }));
  set_segment(
      table, segment,
      {c[0] - m * (c[1] - m * (c[2] - m * c[3])), c[1] - m * (2 * c[2] - 3 * m * c[3]), c[2] - 3 * m * c[3], c[3]});
}

Curve tabulate(const CurveShape& shape) {
  constexpr double last = table_segments - 1;
  const double span = std::max(shape.high - shape.low, 1e-6);
  // The cubics cover positions 0.5 to 30.5: a plain table at 31 p, and a warped one at 0.5 + 30.5 sqrt(p).
  const double scale = (shape.warped ? square((last - 1) / (last - 0.5)) : (last - 1) / last) / span;
  Curve curve{};
  curve.placement = {static_cast<float>(scale), static_cast<float>((shape.warped ? 0 : 0.5 / last) - scale * shape.low),
                     shape.warped};
  set_segment(curve.table, 0, {shape.below, 0, 0, 0});
  set_segment(curve.table, table_segments - 1, {shape.above, 0, 0, 0});
  // Each segment starts where the last one ended, and a quantile is slow to work out.
  double last_part = absent;
  double last_value = 0;
  for (u32 segment = 1; segment < last; ++segment)
    fit_segment(curve.table, segment, -0.5, [&](double x) {
      const double part = (segment + x - 0.5) / (last - 1);
      if (part != last_part)
        last_value = shape.f(shape.low + (shape.high - shape.low) * (shape.warped ? square(part) : part));
      last_part = part;
      return last_value;
    });
  return curve;
}

Curve tabulate(const std::function<double(double)>& f, double low, double high) {
  return tabulate({f, low, high, f(low), f(high)});
}

float value_at(const Curve& curve, float z) { return portable::evaluate(curve, z); }

}  // namespace granary

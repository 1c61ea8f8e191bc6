#include "host/base/stats/solve.hpp"

// clang-format off
#include "host/base/stats/lanczos_order.hpp"
// clang-format on

#include <boost/math/quadrature/gauss_kronrod.hpp>
#include <boost/math/quadrature/tanh_sinh.hpp>
#include <boost/math/tools/minima.hpp>
#include <boost/math/tools/toms748_solve.hpp>

#include "host/base/core/fail.hpp"

namespace granary {

double find_root(const std::function<double(double)>& f, double low, double high) {
  if (low > high) std::swap(low, high);
  // Interpolation cannot use an infinite value, but can use its sign.
  const auto bounded = [&](double x) { return std::clamp(f(x), -1e150, 1e150); };
  const double at_low = bounded(low);
  const double at_high = bounded(high);
  if (at_low == 0 || at_high == 0) return at_low == 0 ? low : high;
  if (!(at_low < 0 && at_high > 0) && !(at_low > 0 && at_high < 0))
    fail("no root between {} and {}, where the function is {} and {}", low, high, at_low, at_high);
  std::uintmax_t iterations = 3000;
  const auto [left, right] = boost::math::tools::toms748_solve(bounded, low, high, at_low, at_high,
                                                               boost::math::tools::eps_tolerance<double>(), iterations);
  return left + (right - left) / 2;
}

double minimize_between(const Function& f, double low, double high) {
  constexpr int bits = 26;  // Half a double's: f is flat to rounding that close to its minimum.
  std::uintmax_t iterations = 500;
  return boost::math::tools::brent_find_minima(f, low, high, bits, iterations).first;
}

double integrate(const Function& f, double low, double high, double tolerance) {
  if (low == high) return 0;
  constexpr std::size_t most_refinements = 10;
  thread_local boost::math::quadrature::tanh_sinh<double> rule(most_refinements);
  if (std::isinf(low) || std::isinf(high)) return rule.integrate(f, low, high, tolerance);
  // On (0, 1), so that the rule's nodes stay apart however narrow the interval is.
  const double width = high - low;
  return width * rule.integrate([&](double part) { return f(low + width * part); }, 0.0, 1.0, tolerance);
}

double integrate_adaptively(const Function& f, double low, double high, double tolerance) {
  constexpr unsigned most_halvings = 15;
  return boost::math::quadrature::gauss_kronrod<double, 31>::integrate(f, low, high, most_halvings, tolerance);
}

}  // namespace granary

#include "host/models/copula/t_tables.hpp"

#include <cmath>

#include "host/base/core/tabulate.hpp"
#include "host/base/stats/special.hpp"

namespace granary {

TTable tabulate_t(double df) {
  // The table spans 2, 4, ... 32 doublings of y: the fewest that reach the end of the margins' tables while the first
  // segment, where the score bends most, stays narrow.
  const double reach = -student_quantile(normal_cdf(-variate_reach), df);
  int doublings = 1;
  while (doublings < 32 && (std::ldexp(1.0, doublings) - 1) / reach < doublings / 10.0) doublings *= 2;
  const double stretch = doublings == 32 ? 2 : (std::ldexp(1.0, doublings) - 1) / reach;
  const u32 per_doubling = table_segments / doublings;

  TTable table{};
  constexpr int float_fraction_bits = 23;
  table.shift = float_fraction_bits - std::ilogb(per_doubling);
  table.position_unit = std::ldexp(1.F, -static_cast<int>(table.shift));
  table.largest = std::nextafter(std::ldexp(1.F, doublings), 0.F);
  table.log_scale = tabulate([&](double z) {
    const double chi_squared =
        z > 0 ? chi_squared_quantile(normal_cdf(-z), df) : chi_squared_upper_quantile(normal_cdf(z), df);
    return std::log(stretch * std::sqrt(df / chi_squared));
  });
  for (u32 segment = 0; segment < table_segments; ++segment)
    fit_segment(table.score, segment, 0, [&](double x) {
      const double y =
          std::ldexp(1 + (segment % per_doubling + x) / per_doubling, static_cast<int>(segment / per_doubling));
      return -normal_quantile(student_cdf((1 - y) / stretch, df));
    });
  return table;
}

}  // namespace granary

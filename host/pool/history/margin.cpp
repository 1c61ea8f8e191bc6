#include "host/pool/history/margin.hpp"

#include <algorithm>
#include <iterator>

#include "host/base/stats/describe.hpp"

namespace granary::history {

Margin fit_margin(std::span<const double> loss_costs, const MarginOptions& options) {
  std::vector<double> losses;
  std::ranges::copy_if(loss_costs, std::back_inserter(losses), [](double x) { return x > 0; });
  const auto zeros = static_cast<std::size_t>(std::ranges::count(loss_costs, 0.0));
  return {losses.size() + zeros, zeros, count_distinct(losses),
          fit::rank_families(options.families, losses, options.criterion)};
}

}  // namespace granary::history

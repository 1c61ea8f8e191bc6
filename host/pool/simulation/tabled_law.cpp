#include "host/pool/simulation/tabled_law.hpp"

#include <algorithm>
#include <functional>

namespace granary::pool {

TabledLaw::TabledLaw(const YearLosses& table, std::size_t series, std::size_t series_count) {
  std::vector<std::pair<float, double>> years;
  for (std::size_t year = 0; year < table.loss_costs.size() / series_count; ++year)
    if (const double weight = table.weights.empty() ? 1 : table.weights[year]; weight > 0)
      years.emplace_back(table.loss_costs[year * series_count + series], weight);
  std::ranges::sort(years, std::greater());
  for (const auto& [value, weight] : years) {
    values_.push_back(value);
    share_.push_back(share_.back() + weight);
    moment_.push_back(moment_.back() + weight * value);
  }
  const double total = share_.back();
  for (double& share : share_) share /= total;
  for (double& moment : moment_) moment /= total;
}

std::size_t TabledLaw::count_above(double x) const {
  return std::ranges::partition_point(values_, [&](float value) { return value > x; }) - values_.begin();
}

double TabledLaw::survival(double x) const { return share_[count_above(x)]; }

double TabledLaw::excess(double x) const {
  const std::size_t count = count_above(x);
  return count > 0 ? moment_[count] - x * share_[count] : 0;
}

double TabledLaw::upper_quantile(double probability) const {
  const std::size_t count = std::ranges::upper_bound(share_, probability) - share_.begin() - 1;
  return values_[std::min(count, values_.size() - 1)];
}

}  // namespace granary::pool

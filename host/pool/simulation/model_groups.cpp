#include "host/pool/simulation/model_groups.hpp"

#include <numeric>

#include "host/pool/study/read.hpp"

namespace granary::pool {

std::vector<ModelGroup> model_groups(std::span<const Contract> contracts, const LossTables& tables) {
  // Enough that the normals, which every group draws again, cost little beside its series.
  constexpr std::size_t group_size = 256;
  ModelGroup all(contracts.size());
  std::iota(all.begin(), all.end(), 0);
  if (contracts.size() <= most_models || tables.factor.empty()) return {all};

  const auto is_regional = [&](std::size_t m) { return contracts[m].model.regions.size() == 1; };
  const auto first_series = [&](std::size_t m) { return contracts[m].positions.front().series; };
  const auto pools = std::ranges::stable_partition(all, is_regional);
  const std::span regional(all.begin(), pools.begin());
  std::ranges::stable_sort(regional, {}, first_series);
  std::vector<ModelGroup> groups;
  for (const std::size_t m : regional) {
    if (groups.empty() || (groups.back().size() >= group_size && first_series(m) != first_series(groups.back().back())))
      groups.emplace_back();
    groups.back().push_back(m);
  }
  if (!pools.empty()) groups.emplace_back(pools.begin(), pools.end());
  return groups;
}

}  // namespace granary::pool

#include "host/engine/device/aliases.hpp"

#include <algorithm>

#include "host/base/core/invariant.hpp"
#include "host/base/stats/describe.hpp"

namespace granary {

// Vose's construction. The probabilities are rounded to floats first, so that their last bits do not change the table.
void Aliases::append(std::span<const double> probabilities) {
  ensure(alias.empty() || probabilities.size() == size, "alias tables that lie together are of one size");
  size = static_cast<u32>(probabilities.size());
  std::vector<double> fill(probabilities.begin(), probabilities.end());
  for (double& share : fill) share = static_cast<float>(share);
  const double total = sum_of(fill);
  const std::size_t first = alias.size();
  std::vector<u32> light;
  std::vector<u32> heavy;
  for (u32 i = 0; i < size; ++i) {
    fill[i] *= size / total;
    (fill[i] < 1 ? light : heavy).push_back(i);
    threshold.push_back(UINT32_MAX);
    alias.push_back(i);
  }
  while (!light.empty() && !heavy.empty()) {
    const u32 column = light.back();
    const u32 donor = heavy.back();
    light.pop_back();
    threshold[first + column] = static_cast<u32>(std::max(fill[column], 0.0) * 0x1p32);
    alias[first + column] = donor;
    fill[donor] -= 1 - fill[column];
    if (fill[donor] >= 1) continue;
    heavy.pop_back();
    light.push_back(donor);
  }
}

}  // namespace granary

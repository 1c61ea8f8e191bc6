#include "host/engine/device/device.hpp"

#include <algorithm>

namespace granary {

void keep_smallest(std::vector<Selected>& values, u32 keep) {
  const auto end = values.begin() + std::min<std::ptrdiff_t>(keep, std::ssize(values));
  std::partial_sort(values.begin(), end, values.end());
  values.erase(end, values.end());
}

}  // namespace granary

#pragma once

#include <algorithm>
#include <numeric>

#include "host/pool/history/history.hpp"

namespace granary::history {

/// Sorts by region, crop and year. Records of one key keep their order, and so their sum keeps its bits. The keys are
/// small whole numbers, so each is sorted by counting, the least significant first.
template <class AnyRecord>
void sort_by_key(std::vector<AnyRecord>& records) {
  if (std::ranges::is_sorted(records, {}, record_key)) return;
  std::vector<std::uint32_t> order(records.size());
  std::iota(order.begin(), order.end(), 0);
  std::vector<std::uint32_t> keys(records.size());
  std::vector<std::uint32_t> next_order(records.size());
  const auto sort_by = [&](auto field) {
    std::ranges::transform(records, keys.begin(), field);
    std::vector<std::uint32_t> starts(std::ranges::max(keys) + 2);
    for (const std::uint32_t key : keys) ++starts[key + 1];
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    for (const std::uint32_t position : order) next_order[starts[keys[position]]++] = position;
    order.swap(next_order);
  };
  sort_by(&Record::year);
  sort_by(&Record::crop);
  sort_by(&Record::region);
  std::vector<AnyRecord> sorted;
  sorted.reserve(records.size());
  for (const std::uint32_t position : order) sorted.push_back(records[position]);
  records = std::move(sorted);
}

}  // namespace granary::history

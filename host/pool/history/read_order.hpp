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
  std::vector<AnyRecord> sorted(records.size());
  const auto sort_by = [&](auto field) {
    if (std::ranges::is_sorted(records, {}, field)) return;
    std::vector<std::size_t> starts(std::ranges::max(records, {}, field).*field + 2);
    for (const Record& record : records) ++starts[record.*field + 1];
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    for (const AnyRecord& record : records) sorted[starts[record.*field]++] = record;
    records.swap(sorted);
  };
  sort_by(&Record::year);
  sort_by(&Record::crop);
  sort_by(&Record::region);
}

}  // namespace granary::history

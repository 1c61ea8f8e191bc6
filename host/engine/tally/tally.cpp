#include "host/engine/tally/tally.hpp"

#include <algorithm>

#include "host/base/core/fail.hpp"
#include "host/base/core/memory.hpp"

namespace granary {

u32 Layout::add(const Axis& axis, bool grouped) {
  const u32 count = (axis.highest >> bin_shift) + 1;
  if (histogram_bins_ > 1U << 28) reject("the histograms would take over 4 GB; simulate fewer models or years at once");
  if (grouped) grouped_.push_back({rows(), axis.zero});
  row_bins_.push_back({histogram_bins_, count, axis.zero >> bin_shift, 0});
  histogram_bins_ += count;
  axes_.push_back(axis);
  return rows() - 1;
}

Tally::Tally(Layout rows) : layout(std::move(rows)) {
  bins.reserve(layout.all_bins());
  prefer_large_pages(bins.data(), sizeof(Bin) * layout.all_bins());
  bins.resize(layout.all_bins());
}

void Tally::clear() {
  paths = 0;
  std::ranges::fill(bins, Bin{});
}

void Tally::merge(const Tally& other) {
  if (other.bins.size() != bins.size()) fail("tallies of different layouts cannot be merged");
  paths += other.paths;
  for (std::size_t i = 0; i < bins.size(); ++i) {
    bins[i].count += other.bins[i].count;
    bins[i].sum += other.bins[i].sum;
  }
}

std::span<const Bin> Tally::row(u32 row) const {
  return std::span(bins).subspan(layout.row_bins()[row].first, layout.row_bins()[row].count);
}

std::vector<u64> Tally::counts(u32 row) const {
  const std::span<const Bin> all = this->row(row);
  std::vector<u64> counts;
  for (std::size_t bin = layout.row_bins()[row].zero; bin + 1 < all.size(); ++bin) counts.push_back(all[bin].count);
  return counts;
}

std::vector<GroupTotal> Tally::groups(u32 row) const {
  const auto found = std::ranges::find(layout.grouped(), row, &GroupedRow::row);
  if (found == layout.grouped().end()) fail("row {} has no sums by group", row);
  const std::size_t first = layout.histogram_bins() + (found - layout.grouped().begin()) * path_groups;
  const double step = 1.0 / layout.axes()[row].inverse_unit / (1 << group_fraction_bits);
  std::vector<GroupTotal> totals;
  totals.reserve(path_groups);
  for (const Bin& bin : std::span(bins).subspan(first, path_groups))
    totals.push_back({static_cast<double>(bin.count), static_cast<double>(static_cast<i64>(bin.sum)) * step});
  return totals;
}

void Tally::add_to(Digest& digest) const { digest.add(paths).add(layout.axes()).add(bins); }

}  // namespace granary

#pragma once

#include <vector>

#include "host/base/core/digest.hpp"
#include "host/engine/tally/histogram.hpp"

namespace granary {

/// The quantities that a simulation records: one row, with its own axis, for each.
class Layout {
 public:
  /// Returns the row's number. A grouped row is also summed by group of paths, for paired standard errors.
  u32 add(const Axis& axis, bool grouped = false);

  [[nodiscard]] u32 rows() const { return static_cast<u32>(axes_.size()); }
  [[nodiscard]] const std::vector<Axis>& axes() const { return axes_; }
  [[nodiscard]] const std::vector<RowBins>& row_bins() const { return row_bins_; }
  [[nodiscard]] const std::vector<GroupedRow>& grouped() const { return grouped_; }
  /// The histograms' bins, which the sums by group follow.
  [[nodiscard]] u32 histogram_bins() const { return histogram_bins_; }
  [[nodiscard]] std::size_t all_bins() const { return histogram_bins_ + grouped_.size() * path_groups; }

 private:
  std::vector<Axis> axes_;
  std::vector<RowBins> row_bins_;
  std::vector<GroupedRow> grouped_;
  u32 histogram_bins_ = 0;
};

/// The count and sum of a row's values within one group of paths.
struct GroupTotal {
  double count;
  double sum;
};

/// All that is kept of any number of paths. Tallies of one layout add exactly, in any order.
struct Tally {
  Tally() = default;
  explicit Tally(Layout rows);

  void merge(const Tally& other);
  void clear();

  [[nodiscard]] std::span<const Bin> row(u32 row) const;
  [[nodiscard]] Histogram histogram(u32 row) const { return {layout.axes()[row], this->row(row)}; }
  /// For a counting axis: the number of paths that recorded 0, 1, ...
  [[nodiscard]] std::vector<u64> counts(u32 row) const;
  [[nodiscard]] std::vector<GroupTotal> groups(u32 row) const;

  /// Adds the number of paths, the axes and the bins.
  void add_to(Digest& digest) const;

  Layout layout;
  u64 paths = 0;
  std::vector<Bin> bins;
};

}  // namespace granary

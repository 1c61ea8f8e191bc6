#pragma once

#include <functional>
#include <span>
#include <vector>

#include "host/base/core/numbers.hpp"
#include "kernels/tally/records.hpp"

namespace granary {

/// An axis for values in [lowest, highest]. Bins are (unit + |x|) / 128 wide at most, so choose a unit near the
/// spread of the values, and record them less their mean. The unit is raised if the range is over 2^40 of it.
Axis make_axis(double unit, double lowest, double highest);

/// An axis with one bin for each whole number from 0 to `most`, which is at most 65,000. See encode_count.
Axis counting_axis(u32 most);
/// The code of a whole number on such an axis.
u32 count_code(u32 number);

/// The value that a code stands for. A code may be fractional, as a mean of codes is.
double decode(const Axis& axis, double code);

/// The distribution of one recorded quantity. With no values, every estimate is absent.
class Histogram {
 public:
  Histogram(const Axis& axis, std::span<const Bin> bins);

  /// The number of paths that had a value.
  [[nodiscard]] u64 count() const { return count_; }
  /// How many of them fell outside the axis.
  [[nodiscard]] u64 clipped() const { return clipped_; }

  /// Exact, to the rounding of the codes.
  [[nodiscard]] Estimate mean() const;
  /// The mean of f, with each bin's values taken at their mean: exact where f is linear within the bins.
  [[nodiscard]] Estimate mean_of(const std::function<double(double)>& f) const;
  /// Leaves out the spread within bins, which is under 1/440 of unit + |x|.
  [[nodiscard]] Estimate deviation() const;

  /// The value of rank ceil(p count), to within its bin. The error comes from the ranks one binomial deviation away.
  [[nodiscard]] Estimate quantile(double p) const;
  /// The mean of the highest 1 - p of the values. A bin that straddles p, as a point mass may, is split.
  [[nodiscard]] Estimate tail_mean(double p) const;
  [[nodiscard]] Estimate share_at_most(double x) const;

  /// Each occupied bin's mean and count, in ascending order.
  void for_each_bin(const std::function<void(double mean, u64 count)>& visit) const;

  /// The bin that straddles p, and the share of its values that the tail above p takes.
  struct Cut {
    u32 bin;
    double share;
  };
  [[nodiscard]] Cut cut(double p) const;

 private:
  /// An occupied bin. Its values are taken to lie evenly within `reach` of their mean.
  struct Cell {
    u32 bin;
    u64 count;
    u64 through;  ///< The count of this and all lower bins.
    double mean;
    double reach;
  };
  [[nodiscard]] const Cell& cell_of_rank(double rank) const;
  [[nodiscard]] double at_rank(double rank) const;

  std::vector<Cell> cells_;
  u64 count_ = 0;
  u64 clipped_ = 0;
};

/// ceil(p count), where p count may miss a whole number by the rounding of p.
double rank_at(double p, u64 count);

/// A binomial share with its standard error.
Estimate share_of(double hits, double trials);

}  // namespace granary

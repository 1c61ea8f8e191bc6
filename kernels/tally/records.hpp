#pragma once

#include "kernels/core/shared.hpp"

/// A simulation records each quantity of each path as a 32-bit code. The high half names a histogram bin, and the low
/// half the position within it. A bin keeps a count and the sum of the positions, so tallies are integers, merge
/// exactly in any order, and give exact means.
namespace granary {

inline constexpr u32 bin_shift = 16;
inline constexpr u32 position_mask = (1U << bin_shift) - 1;
/// The code of a quantity that a path does not have, such as the deficit of a path that survives. It is not counted.
inline constexpr u32 no_code = 0;

/// Codes x as zero +- (bits(1 + |x| / unit) - bits(1)): 128 bins to each doubling of unit + |x|. The bins of
/// `lowest` and `highest` catch what lies outside the range.
struct alignas(16) Axis {
  float inverse_unit;
  u32 zero;
  u32 lowest;
  u32 highest;
};

/// The codes of a batch of paths: row r of path first_path + i is at codes[r * stride + i]. Rows are padded().
/// A batch never straddles a multiple of 2^32.
struct Records {
  u64 first_path;
  u32 count;
  u32 stride;
  u32* codes;
};

struct alignas(16) Bin {
  u64 count;
  u64 sum;
  bool operator==(const Bin&) const = default;
};

/// Where a row's bins lie in the array of all bins.
struct alignas(16) RowBins {
  u32 first;
  u32 count;
  u32 zero;  ///< The bin of x = 0, counted from `first`.
  u32 unused;
};

/// Adds records to histograms.
struct Binning {
  Records records;
  const RowBins* rows;
  u32 row_count;
  Bin* bins;
};

/// Paths fall into groups by their number modulo this. Sums by group give the standard error of a difference between
/// two results on common random numbers.
inline constexpr u32 path_groups = 1024;
/// A group's sum counts in this fraction of the axis's unit.
inline constexpr u32 group_fraction_bits = 10;

struct GroupedRow {
  u32 row;
  u32 zero;
};

/// A kernel with one item for each group of each chosen row. A sum is in two's complement.
struct GroupSums {
  Records records;
  const GroupedRow* rows;
  Bin* groups;
};

namespace gpu {
struct Queue;
/// Both return a cudaError_t. `probe` tells whether the build holds code that the current device can run.
int bin(const Binning& binning, const Queue& queue);
int probe();
}  // namespace gpu

}  // namespace granary

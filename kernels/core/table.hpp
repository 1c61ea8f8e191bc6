#pragma once

#include "kernels/core/shared.hpp"

namespace granary {

inline constexpr u32 table_segments = 32;

/// Four floats that a GPU loads with one instruction.
struct alignas(16) Four {
  float at[4];
};

/// 32 cubics, held twice: by segment for targets that load per lane, and by power for AVX-512, which permutes.
struct alignas(64) CubicTable {
  Four by_segment[table_segments];
  float by_power[4][table_segments];
};

/// Where a variate z falls in a table: at 31 p, with p = saturate(z scale + offset). Segment i reaches half a unit to
/// either side of i, and the first and last are constant. A warped table takes the root of p, which crowds the
/// segments toward the start, where a quantile function that leaves a mass at zero has an infinite slope.
struct Placement {
  float scale;
  float offset;
  u32 warped;
};

/// A function of one variate. host/base/core/tabulate.hpp makes it, and kernels/core/lookup.hpp evaluates it.
struct Curve {
  CubicTable table;
  Placement placement;
};

}  // namespace granary

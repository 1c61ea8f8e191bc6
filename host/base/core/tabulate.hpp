#pragma once

#include <functional>

#include "kernels/core/table.hpp"

namespace granary {

/// Tables cover a standard normal variate out to this size, beyond which lies a probability of 4e-11.
inline constexpr double variate_reach = 6.5;

/// A monotone function on [low, high], and the constants that it takes outside.
struct CurveShape {
  std::function<double(double)> f;
  double low = -variate_reach;
  double high = variate_reach;
  double below = 0;
  double above = 0;
  bool warped = false;  ///< See Placement.
};

Curve tabulate(const CurveShape& shape);

/// A monotone function on [low, high], held at its end values outside.
Curve tabulate(const std::function<double(double)>& f, double low = -variate_reach, double high = variate_reach);

/// Sets a segment to the cubic in x, from `start` to `start + 1`, that meets the monotone f at the four Lobatto points.
/// Its error then averages to nothing, and neighbours join. A cubic that would turn back is replaced by one that does
/// not.
void fit_segment(CubicTable& table, u32 segment, double start, const std::function<double(double)>& f);

/// What the kernels compute from a curve, to the bit.
float value_at(const Curve& curve, float z);

}  // namespace granary

#pragma once

#include <limits>

namespace granary {

/// Stands for a value that does not exist: null in JSON, NaN in HDF5, a dash in tables.
inline constexpr double absent = std::numeric_limits<double>::quiet_NaN();
inline constexpr double infinity = std::numeric_limits<double>::infinity();

/// A 95% interval reaches this many standard errors either way.
inline constexpr double normal_95 = 1.959964;

/// A value with its standard error.
struct Estimate {
  double value = absent;
  double se = absent;
};

constexpr double square(double x) { return x * x; }

}  // namespace granary

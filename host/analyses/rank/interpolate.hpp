#pragma once

#include "host/analyses/rank/inputs.hpp"
#include "host/base/core/thread_pool.hpp"

namespace granary::rank {

struct TimeScale {
  double chosen = 1;
  std::vector<double> tried;   ///< Empty if the scale was given, or there were too few records to try any.
  std::vector<double> errors;  ///< Root mean square, in standard deviations of the variables.
};

/// The length of a day, in the units of the coordinates, with which stations that are held out are predicted best.
TimeScale cross_validate(const Weather& weather, std::uint64_t seed, ThreadPool& pool);

struct ClaimWeather {
  Matrix values;              ///< A row for each claim, and a column for each variable.
  std::vector<char> outside;  ///< Whether any of the claim's values is that of the nearest record.
};

/// Each variable is interpolated among the records that have it.
ClaimWeather interpolate(const Weather& weather, double time_scale, const std::vector<Claim>& claims, ThreadPool& pool);

}  // namespace granary::rank

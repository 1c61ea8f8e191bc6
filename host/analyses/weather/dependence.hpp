#pragma once

#include <array>
#include <string>
#include <vector>

#include "host/base/core/numbers.hpp"
#include "kernels/weather/fields.hpp"

namespace granary::weather {

/// Range in km, smoothness and degrees of freedom, in this order wherever they are listed.
using Parameters = std::array<double, 3>;
enum ParameterPosition : std::size_t { range_position, smooth_position, dof_position };
inline constexpr std::array<const char*, 3> parameter_keys{"range", "smooth", "dof"};
inline constexpr Parameters no_parameters{absent, absent, absent};

/// As users name them, in the order of MaxStable and of Correlogram.
const std::vector<std::string>& process_names();
const std::vector<std::string>& correlogram_names();

/// A max-stable process.
struct Dependence {
  MaxStable process = MaxStable::schlather;
  Correlogram correlogram = Correlogram::matern;  ///< Brown-Resnick has none.
  Parameters parameters = no_parameters;

  [[nodiscard]] double range() const { return parameters[range_position]; }
  [[nodiscard]] double smooth() const { return parameters[smooth_position]; }
  [[nodiscard]] double dof() const { return parameters[dof_position]; }
  [[nodiscard]] std::size_t parameter_count() const { return process == MaxStable::extremal_t ? 3 : 2; }
  [[nodiscard]] std::string process_name() const;
  /// Empty for Brown-Resnick.
  [[nodiscard]] std::string correlogram_name() const;
  /// "schlather, matern"
  [[nodiscard]] std::string name() const;

  /// The limits within which fits search and the kernels are accurate. `typical` is the median distance.
  [[nodiscard]] Parameters lowest(double typical) const;
  [[nodiscard]] Parameters highest(double typical) const;

  /// What the law of a pair depends on: the correlation, or for Brown-Resnick a = sqrt(2 u^s).
  [[nodiscard]] double link(double distance) const;
  /// theta in P(both at most z) = exp(-theta / z): 1 for full dependence and 2 for none.
  [[nodiscard]] double extremal_coefficient(double distance) const;
};

}  // namespace granary::weather

#pragma once

#include <string>
#include <vector>

#include "host/base/core/matrix.hpp"

namespace granary::weather {

inline constexpr std::size_t most_stations = 1000;

struct Stations {
  std::vector<std::string> names;
  std::vector<double> east;  ///< Longitude in degrees, or x in km.
  std::vector<double> north;
  bool geographic = false;

  [[nodiscard]] std::size_t size() const { return names.size(); }
  [[nodiscard]] Stations subset(const std::vector<std::size_t>& kept) const;
  /// In km. On the globe it is the chord, as Matérn and other smooth correlations are not valid on arcs.
  [[nodiscard]] Matrix distances() const;
};

/// The median over all pairs; 1 for a single station.
double median_distance(const Matrix& distances);

/// The extreme of each season at each station.
struct Record {
  std::vector<double> years;
  Matrix values;  ///< [station][year], as observed. Absent in a gap.
};

/// The values that are not absent.
std::vector<double> present_values(std::span<const double> values);

}  // namespace granary::weather

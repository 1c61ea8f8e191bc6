#include "host/analyses/weather/stations.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "host/base/stats/describe.hpp"

namespace granary::weather {

Stations Stations::subset(const std::vector<std::size_t>& kept) const {
  Stations part{.geographic = geographic};
  for (const std::size_t i : kept) {
    part.names.push_back(names[i]);
    part.east.push_back(east[i]);
    part.north.push_back(north[i]);
  }
  return part;
}

Matrix Stations::distances() const {
  constexpr double earth_radius = 6371.0088;
  std::vector<std::array<double, 3>> points(size());
  for (std::size_t i = 0; i < size(); ++i) {
    const double longitude = east[i] * std::numbers::pi / 180;
    const double latitude = north[i] * std::numbers::pi / 180;
    const double ring = earth_radius * std::cos(latitude);
    points[i] = {east[i], north[i], 0};
    if (geographic)
      points[i] = {ring * std::cos(longitude), ring * std::sin(longitude), earth_radius * std::sin(latitude)};
  }
  Matrix between(size(), size());
  for (std::size_t i = 0; i < size(); ++i)
    for (std::size_t j = 0; j < i; ++j)
      between(i, j) = between(j, i) =
          std::hypot(points[i][0] - points[j][0], points[i][1] - points[j][1], points[i][2] - points[j][2]);
  return between;
}

double median_distance(const Matrix& distances) {
  std::vector<double> all;
  for (std::size_t i = 0; i < distances.rows(); ++i)
    for (std::size_t j = 0; j < i; ++j) all.push_back(distances(i, j));
  return all.empty() ? 1 : quantile_of_sorted(sorted_copy(all), 0.5);
}

std::vector<double> present_values(std::span<const double> values) {
  std::vector<double> present(values.begin(), values.end());
  std::erase_if(present, [](double value) { return std::isnan(value); });
  return present;
}

}  // namespace granary::weather

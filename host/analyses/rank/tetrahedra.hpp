#pragma once

#include <array>
#include <cstdint>
#include <vector>

namespace granary::rank {

using Vector3 = std::array<double, 3>;

struct Tetrahedron {
  std::array<std::uint32_t, 4> corners{};
  std::array<std::int32_t, 4> neighbours{};  ///< Across the face opposite each corner; -1 on the hull.
};

/// Six times the signed volume.
double volume6(const Vector3& a, const Vector3& b, const Vector3& c, const Vector3& d);

/// A Delaunay mesh of distinct points of about unit size. None of its tetrahedra is flat, however regular the points;
/// it is empty if they all lie in a plane.
std::vector<Tetrahedron> delaunay(const std::vector<Vector3>& points);

}  // namespace granary::rank

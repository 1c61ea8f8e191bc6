#pragma once

#include <memory>

#include "host/analyses/rank/tetrahedra.hpp"

namespace granary::rank {

/// A value as a weighted sum of four records'.
struct Stencil {
  std::array<std::uint32_t, 4> records{};
  std::array<double, 4> weights{1, 0, 0, 0};
  bool inside = false;  ///< Outside the hull, the nearest record has all the weight.
};

/// Barycentric interpolation among distinct points (x, y, t), meshed as (x, y, time_scale * t). Safe for many threads.
class Mesh {
 public:
  Mesh(std::vector<Vector3> points, double time_scale);
  ~Mesh();
  Mesh(const Mesh&) = delete;
  Mesh& operator=(const Mesh&) = delete;

  [[nodiscard]] Stencil locate(const Vector3& point) const;

 private:
  struct Tree;
  [[nodiscard]] Vector3 scaled(const Vector3& point) const;
  [[nodiscard]] Stencil stencil_in(const Tetrahedron& cell, const Vector3& point) const;

  Vector3 origin_{};
  Vector3 factor_{};
  std::vector<Vector3> points_;
  std::vector<Tetrahedron> cells_;
  std::vector<std::int32_t> cell_at_;  ///< One that has each point as a corner.
  std::unique_ptr<Tree> tree_;
};

}  // namespace granary::rank

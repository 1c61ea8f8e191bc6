#include "host/analyses/rank/mesh.hpp"

#include <algorithm>
#include <nanoflann.hpp>

namespace granary::rank {
namespace {

constexpr double weight_tolerance = 1e-9;

}  // namespace

struct Mesh::Tree {
  struct PointCloud {
    const std::vector<Vector3>& points;

    [[nodiscard]] std::size_t kdtree_get_point_count() const { return points.size(); }
    [[nodiscard]] double kdtree_get_pt(std::size_t point, std::size_t axis) const { return points[point][axis]; }
    template <class Box>
    bool kdtree_get_bbox(Box& /*box*/) const {
      return false;
    }
  };

  explicit Tree(const std::vector<Vector3>& points) : cloud{points}, index(3, cloud) {}
  PointCloud cloud;
  nanoflann::KDTreeSingleIndexAdaptor<nanoflann::L2_Simple_Adaptor<double, PointCloud>, PointCloud, 3, std::uint32_t>
      index;
};

Mesh::Mesh(std::vector<Vector3> points, double time_scale) : factor_{1, 1, time_scale}, points_(std::move(points)) {
  double size = 0;
  for (int axis = 0; axis < 3; ++axis) {
    const auto [low, high] = std::ranges::minmax(points_, {}, [&](const Vector3& point) { return point[axis]; });
    origin_[axis] = (low[axis] + high[axis]) / 2;
    size = std::max(size, (high[axis] - low[axis]) * factor_[axis]);
  }
  for (double& factor : factor_) factor /= size > 0 ? size : 1;
  for (Vector3& point : points_) point = scaled(point);
  cells_ = delaunay(points_);
  cell_at_.resize(points_.size());
  for (std::int32_t cell = 0; cell < std::ssize(cells_); ++cell)
    for (const std::uint32_t corner : cells_[cell].corners) cell_at_[corner] = cell;
  tree_ = std::make_unique<Tree>(points_);
}

Mesh::~Mesh() = default;

Vector3 Mesh::scaled(const Vector3& point) const {
  return {(point[0] - origin_[0]) * factor_[0], (point[1] - origin_[1]) * factor_[1],
          (point[2] - origin_[2]) * factor_[2]};
}

Stencil Mesh::stencil_in(const Tetrahedron& cell, const Vector3& point) const {
  const Vector3& a = points_[cell.corners[0]];
  const Vector3& b = points_[cell.corners[1]];
  const Vector3& c = points_[cell.corners[2]];
  const Vector3& d = points_[cell.corners[3]];
  Stencil stencil{cell.corners,
                  {volume6(point, b, c, d), volume6(a, point, c, d), volume6(a, b, point, d), volume6(a, b, c, point)}};
  const double whole = volume6(a, b, c, d);
  for (double& weight : stencil.weights) weight /= whole;
  stencil.inside = std::ranges::min(stencil.weights) >= -weight_tolerance;
  return stencil;
}

// Walks from the nearest record, through faces that have the point beyond them. The hull is convex, so a point beyond
// one of its faces is outside.
Stencil Mesh::locate(const Vector3& point) const {
  const Vector3 target = scaled(point);
  Stencil nearest;
  double distance = 0;
  tree_->index.knnSearch(target.data(), 1, nearest.records.data(), &distance);
  nearest.records.fill(nearest.records[0]);
  if (cells_.empty()) return nearest;
  std::int32_t cell = cell_at_[nearest.records[0]];
  for (std::uint32_t step = 0, scramble = 1; step < 10000; ++step) {
    const Stencil stencil = stencil_in(cells_[cell], target);
    if (stencil.inside) return stencil;
    // A walk that always tried the faces in one order could circle. This is the generator of Numerical Recipes.
    scramble = scramble * 1664525 + 1013904223;
    std::uint32_t face = scramble >> 30;
    while (stencil.weights[face] >= -weight_tolerance) face = (face + 1) % 4;
    cell = cells_[cell].neighbours[face];
    if (cell < 0) return nearest;
  }
  // The walk has not ended, so every tetrahedron is tried in turn.
  for (const Tetrahedron& each : cells_)
    if (const Stencil stencil = stencil_in(each, target); stencil.inside) return stencil;
  return nearest;
}

}  // namespace granary::rank

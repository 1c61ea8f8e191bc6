#pragma once

#include <vector>

namespace granary::segregate {

/// A corner of the relaxed problem: how much of each unit is retained, and the residual that results.
struct Corner {
  std::vector<double> retained;
  std::vector<double> point;
  double weight = 0;
};

/// Wolfe's (1976) method for the point of a polytope that is nearest the origin: it keeps a few corners whose convex
/// hull holds the best point so far. No more are ever needed than the years plus one.
class Hull {
 public:
  /// Adds a corner, moves to the nearest point of the larger hull, and drops the corners that it does not need. False,
  /// with nothing changed, if to rounding the corner adds no dimension.
  bool add(Corner corner);

  [[nodiscard]] std::vector<double> point() const { return blend(&Corner::point); }
  [[nodiscard]] std::vector<double> retained() const { return blend(&Corner::retained); }
  [[nodiscard]] std::size_t size() const { return corners_.size(); }

 private:
  [[nodiscard]] std::vector<double> blend(std::vector<double> Corner::* part) const;
  [[nodiscard]] std::vector<double> affine_weights() const;

  std::vector<Corner> corners_;
};

}  // namespace granary::segregate

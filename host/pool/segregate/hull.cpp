#include "host/pool/segregate/hull.hpp"

#include <algorithm>

#include "host/pool/segregate/problem.hpp"

namespace granary::segregate {

std::vector<double> Hull::blend(std::vector<double> Corner::* part) const {
  std::vector<double> sum((corners_[0].*part).size());
  for (const Corner& corner : corners_) add_multiple(sum, corner.weight, corner.*part);
  return sum;
}

/// The weights, of any sign and adding to 1, of the nearest point of the corners' plane; none if the corners are
/// dependent. This is least squares on the edges from the first corner, by modified Gram-Schmidt.
std::vector<double> Hull::affine_weights() const {
  const std::size_t count = corners_.size();
  std::vector<std::vector<double>> edges(count);
  std::vector<double> triangle(count * count);
  std::vector<double> lengths(count);
  std::vector<double> weights(count);
  std::vector<double> rest = corners_[0].point;
  for (std::size_t j = 1; j < count; ++j) {
    edges[j] = corners_[j].point;
    add_multiple(edges[j], -1, corners_[0].point);
    const double whole = dot(edges[j], edges[j]);
    for (std::size_t i = 1; i < j; ++i) {
      triangle[i * count + j] = dot(edges[i], edges[j]) / lengths[i];
      add_multiple(edges[j], -triangle[i * count + j], edges[i]);
    }
    lengths[j] = dot(edges[j], edges[j]);
    if (!(lengths[j] > 1e-20 * whole)) return {};
    weights[j] = -dot(edges[j], rest) / lengths[j];
    add_multiple(rest, weights[j], edges[j]);
  }
  weights[0] = 1;
  for (std::size_t i = count - 1; i > 0; --i) {
    for (std::size_t j = i + 1; j < count; ++j) weights[i] -= triangle[i * count + j] * weights[j];
    weights[0] -= weights[i];
  }
  return weights;
}

bool Hull::add(Corner corner) {
  corners_.push_back(std::move(corner));
  std::vector<double> target = affine_weights();
  if (target.empty() || target.back() <= 0) {
    corners_.pop_back();
    return false;
  }
  while (!target.empty()) {
    // Walk towards the plane's nearest point, as far as the first corner whose weight reaches 0.
    double step = 1;
    std::size_t leaving = size();
    for (std::size_t i = 0; i < size(); ++i) {
      if (target[i] >= 0 || corners_[i].weight >= step * (corners_[i].weight - target[i])) continue;
      step = corners_[i].weight / (corners_[i].weight - target[i]);
      leaving = i;
    }
    for (std::size_t i = 0; i < size(); ++i)
      corners_[i].weight = std::max(0.0, corners_[i].weight + step * (target[i] - corners_[i].weight));
    if (leaving == size()) break;
    corners_.erase(corners_.begin() + static_cast<std::ptrdiff_t>(leaving));
    target = affine_weights();
  }
  return true;
}

}  // namespace granary::segregate

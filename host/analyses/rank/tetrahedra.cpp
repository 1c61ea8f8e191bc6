#include "host/analyses/rank/tetrahedra.hpp"

#include <algorithm>
#include <cmath>
#include <memory>
#include <utility>

#include "host/base/core/fail.hpp"

extern "C" {
#include <libqhull_r/libqhull_r.h>
}

// Fixed stations on regular dates put many points on one sphere, and four in one plane. Qhull breaks the ties by moving
// each point a hair (QJ). On the true coordinates some of its tetrahedra are then flat: slivers between two others that
// cut a shared quadrilateral along different diagonals, or on the hull. They are taken out, and the gaps bridged.
namespace granary::rank {
namespace {

void release_qhull(qhT* state) {
  int pieces = 0;
  int bytes = 0;
  qh_freeqhull(state, 0);
  qh_memfreeshort(state, &pieces, &bytes);
  delete state;
}

template <class T>
T* set_member(setT* set, int position) {
  return static_cast<T*>((&set->e[0] + position)->p);
}

std::vector<Tetrahedron> joggled_mesh(std::vector<Vector3> points) {
  const std::unique_ptr<FILE, int (*)(FILE*)> sink(std::fopen("/dev/null", "w"), std::fclose);
  const std::unique_ptr<qhT, void (*)(qhT*)> qhull(new qhT, release_qhull);
  qh_zero(qhull.get(), sink.get());
  // Qhull starts again with a tenfold move whenever rounding defeats it; from its own 1e-11 that doubles the time.
  std::string options = "qhull d Qbb QJ1e-7 Q5 Pp";
  const int status = qh_new_qhull(qhull.get(), 3, static_cast<int>(points.size()), points[0].data(), 0, options.data(),
                                  nullptr, sink.get());
  if (status != 0) fail("Qhull could not mesh the {} weather records (status {})", points.size(), status);
  std::vector<std::int32_t> number(qhull->facet_id, -1);
  std::vector<facetT*> facets;
  for (facetT* facet = qhull->facet_list; facet->next != nullptr; facet = facet->next) {
    if (facet->upperdelaunay) continue;
    number[facet->id] = static_cast<std::int32_t>(facets.size());
    facets.push_back(facet);
  }
  std::vector<Tetrahedron> mesh(facets.size());
  for (std::size_t i = 0; i < facets.size(); ++i)
    for (int corner = 0; corner < 4; ++corner) {
      mesh[i].corners[corner] = qh_pointid(qhull.get(), set_member<vertexT>(facets[i]->vertices, corner)->point);
      mesh[i].neighbours[corner] = number[set_member<facetT>(facets[i]->neighbors, corner)->id];
    }
  return mesh;
}

// Against the box around it, so that a tetrahedron is not flat just because days are short or long.
bool is_flat(const Tetrahedron& cell, const std::vector<Vector3>& points) {
  const auto& [a, b, c, d] = cell.corners;
  double box = 1;
  for (int axis = 0; axis < 3; ++axis) {
    const auto [low, high] = std::minmax({points[a][axis], points[b][axis], points[c][axis], points[d][axis]});
    box *= high - low;
  }
  return std::abs(volume6(points[a], points[b], points[c], points[d])) <= 1e-9 * box;
}

// The nearest solid tetrahedron, through flat ones, that lies beyond a face; -1 if there is none.
std::int32_t across_gap(const std::vector<Tetrahedron>& mesh, const std::vector<std::int32_t>& solid,
                        const std::vector<Vector3>& points, const Tetrahedron& cell, int face,
                        std::vector<char>& visited) {
  const auto side = [&](std::uint32_t point) {
    return volume6(points[cell.corners[(face + 1) % 4]], points[cell.corners[(face + 2) % 4]],
                   points[cell.corners[(face + 3) % 4]], points[point]);
  };
  const double inside = side(cell.corners[face]);
  std::vector<std::int32_t> reached{cell.neighbours[face]};
  visited[reached[0]] = 1;
  std::int32_t found = -1;
  for (std::size_t at = 0; at < std::min<std::size_t>(reached.size(), 256) && found < 0; ++at) {
    const Tetrahedron& other = mesh[reached[at]];
    if (solid[reached[at]] >= 0) {
      if (std::ranges::any_of(other.corners, [&](std::uint32_t point) { return side(point) / inside < -1e-7; }))
        found = solid[reached[at]];
      continue;
    }
    for (const std::int32_t next : other.neighbours)
      if (next >= 0 && std::exchange(visited[next], 1) == 0) reached.push_back(next);
  }
  for (const std::int32_t each : reached) visited[each] = 0;
  return found;
}

}  // namespace

double volume6(const Vector3& a, const Vector3& b, const Vector3& c, const Vector3& d) {
  const Vector3 u{b[0] - a[0], b[1] - a[1], b[2] - a[2]};
  const Vector3 v{c[0] - a[0], c[1] - a[1], c[2] - a[2]};
  const Vector3 w{d[0] - a[0], d[1] - a[1], d[2] - a[2]};
  return u[0] * (v[1] * w[2] - v[2] * w[1]) - u[1] * (v[0] * w[2] - v[2] * w[0]) + u[2] * (v[0] * w[1] - v[1] * w[0]);
}

std::vector<Tetrahedron> delaunay(const std::vector<Vector3>& points) {
  if (points.size() < 4) return {};
  const std::vector<Tetrahedron> mesh =
      points.size() > 4 ? joggled_mesh(points) : std::vector{Tetrahedron{{0, 1, 2, 3}, {-1, -1, -1, -1}}};
  std::vector<std::int32_t> solid;
  solid.reserve(mesh.size());
  for (std::int32_t count = 0; const Tetrahedron& cell : mesh) solid.push_back(is_flat(cell, points) ? -1 : count++);
  std::vector<Tetrahedron> kept;
  std::vector<char> visited(mesh.size());
  for (std::size_t i = 0; i < mesh.size(); ++i) {
    if (solid[i] < 0) continue;
    Tetrahedron& cell = kept.emplace_back(mesh[i]);
    for (int face = 0; face < 4; ++face)
      if (const std::int32_t next = cell.neighbours[face]; next >= 0)
        cell.neighbours[face] =
            solid[next] >= 0 ? solid[next] : across_gap(mesh, solid, points, mesh[i], face, visited);
  }
  return kept;
}

}  // namespace granary::rank

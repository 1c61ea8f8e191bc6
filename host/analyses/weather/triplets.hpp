#pragma once

#include <array>
#include <vector>

#include "host/base/core/matrix.hpp"
#include "kernels/core/shared.hpp"

namespace granary::weather {

struct Triplet {
  std::array<u32, 3> stations;  ///< Ascending.
  std::array<double, 3> sides;  ///< Ascending.
  u32 years = 0;                ///< That all three have.
  double theta = 0;             ///< years / sum of 1 / max(z).
  u32 group = 0;
};

/// A triplet needs this many years in common.
inline constexpr u32 least_triplet_years = 5;

/// The triplets in lexical order; a random `most` of them if there are more. `frechet` is [station][year].
std::vector<Triplet> observe_triplets(const Matrix& frechet, const Matrix& distances, std::size_t most, Stream stream);

/// Cuts Ward's tree of the triangles into `groups`, numbered as they first appear. Triangles are as far apart as the
/// summed differences of their sides, and these distances are not squared (R's "ward.D").
void group_triplets(std::vector<Triplet>& triplets, std::size_t groups);

}  // namespace granary::weather

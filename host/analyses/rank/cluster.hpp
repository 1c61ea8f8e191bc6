#pragma once

#include <cstdint>

#include "host/base/core/matrix.hpp"
#include "host/base/core/thread_pool.hpp"

namespace granary::rank {

struct Clusters {
  std::vector<std::uint32_t> of_row;
  Matrix centres;        ///< In the columns' own units, sorted by the first. Fewer than asked for if few rows differ.
  double explained = 0;  ///< The share of the standardised variance that lies between clusters.
};

/// k-means on standardised columns: the best of ten k-means++ starts on a sample, finished on every row.
Clusters cluster(const Matrix& rows, std::size_t count, std::uint64_t seed, ThreadPool& pool);

}  // namespace granary::rank

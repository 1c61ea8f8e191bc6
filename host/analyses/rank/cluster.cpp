#include "host/analyses/rank/cluster.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "host/analyses/rank/streams.hpp"
#include "host/base/core/numbers.hpp"
#include "host/base/core/random.hpp"
#include "host/base/stats/describe.hpp"

namespace granary::rank {
namespace {

constexpr std::size_t start_count = 10;
constexpr std::size_t sample_rows = 20000;

using Centres = std::vector<std::vector<double>>;

struct Partition {
  Centres centres;
  std::vector<std::uint32_t> of_row;
  double inertia = 0;
};

double squared_distance(std::span<const double> a, std::span<const double> b) {
  double sum = 0;
  for (std::size_t i = 0; i < a.size(); ++i) sum += square(a[i] - b[i]);
  return sum;
}

// A column that varies by rounding alone counts as constant.
Matrix standardised(const Matrix& rows) {
  Matrix scores(rows.rows(), rows.columns());
  std::vector<double> values(rows.rows());
  for (std::size_t column = 0; column < rows.columns(); ++column) {
    for (std::size_t row = 0; row < rows.rows(); ++row) values[row] = rows(row, column);
    const double mean = mean_of(values);
    const double deviation = deviation_of(values);
    if (!(deviation > 1e-9 * std::abs(mean))) continue;
    for (std::size_t row = 0; row < rows.rows(); ++row) scores(row, column) = (values[row] - mean) / deviation;
  }
  return scores;
}

// Arthur and Vassilvitskii (2007): each centre is drawn in proportion to the squared distance from the earlier ones.
Centres spread_centres(const Matrix& rows, std::size_t count, Random random) {
  Centres centres;
  std::vector<double> distance(rows.rows(), infinity);
  std::size_t next = random.below(rows.rows());
  while (true) {
    centres.emplace_back(rows.row(next).begin(), rows.row(next).end());
    for (std::size_t row = 0; row < rows.rows(); ++row)
      distance[row] = std::min(distance[row], squared_distance(rows.row(row), centres.back()));
    const double whole = sum_of(distance);
    if (centres.size() == count || whole < 1e-12) return centres;
    double left = whole * random.uniform();
    for (next = 0; next + 1 < rows.rows() && left > distance[next]; ++next) left -= distance[next];
  }
}

// The mean of each cluster's rows; none for a cluster that has no row.
Centres cluster_means(const Matrix& rows, const std::vector<std::uint32_t>& of_row, std::size_t count) {
  Centres means(count, std::vector<double>(rows.columns()));
  std::vector<std::size_t> sizes(count);
  for (std::size_t row = 0; row < rows.rows(); ++row) {
    ++sizes[of_row[row]];
    for (std::size_t column = 0; column < rows.columns(); ++column) means[of_row[row]][column] += rows(row, column);
  }
  for (std::size_t k = 0; k < count; ++k) {
    if (sizes[k] == 0) means[k].clear();
    for (double& value : means[k]) value /= sizes[k];
  }
  return means;
}

// Lloyd's iteration, until fewer than one row in 2,000 moves, or for 100 rounds.
Partition refine(const Matrix& rows, Centres centres) {
  Partition partition{std::move(centres), std::vector<std::uint32_t>(rows.rows(), UINT32_MAX)};
  for (int round = 0; round < 100; ++round) {
    std::size_t moved = 0;
    partition.inertia = 0;
    for (std::size_t row = 0; row < rows.rows(); ++row) {
      std::uint32_t nearest = 0;
      double least = infinity;
      for (std::uint32_t k = 0; k < partition.centres.size(); ++k)
        if (const double distance = squared_distance(rows.row(row), partition.centres[k]); distance < least) {
          nearest = k;
          least = distance;
        }
      moved += std::exchange(partition.of_row[row], nearest) != nearest;
      partition.inertia += least;
    }
    const Centres means = cluster_means(rows, partition.of_row, partition.centres.size());
    for (std::size_t k = 0; k < means.size(); ++k)
      if (!means[k].empty()) partition.centres[k] = means[k];
    if (2000 * moved < rows.rows()) break;
  }
  return partition;
}

Matrix sample_of_rows(const Matrix& rows, Random random) {
  if (rows.rows() <= sample_rows) return rows;
  Matrix sample(sample_rows, rows.columns());
  for (std::size_t row = 0; row < sample_rows; ++row)
    std::ranges::copy(rows.row(random.below(rows.rows())), &sample(row, 0));
  return sample;
}

}  // namespace

Clusters cluster(const Matrix& rows, std::size_t count, std::uint64_t seed, ThreadPool& pool) {
  const Stream stream = stream_for(seed, StreamOwner::rank, clusters_purpose);
  const Matrix scores = standardised(rows);
  const Matrix sample = sample_of_rows(scores, Random(stream, start_count));
  std::vector<Partition> starts(start_count);
  pool.for_each(start_count, [&](std::size_t start) {
    starts[start] = refine(sample, spread_centres(sample, count, Random(stream, start)));
  });
  Partition best = refine(scores, std::ranges::min_element(starts, {}, &Partition::inertia)->centres);

  const Centres means = cluster_means(rows, best.of_row, best.centres.size());
  std::vector<std::uint32_t> order(means.size());
  std::iota(order.begin(), order.end(), 0);
  std::erase_if(order, [&](std::uint32_t k) { return means[k].empty(); });
  std::ranges::stable_sort(order, {}, [&](std::uint32_t k) { return means[k]; });
  Clusters clusters{std::move(best.of_row), Matrix(order.size(), rows.columns())};
  std::vector<std::uint32_t> number(means.size());
  for (std::uint32_t k = 0; k < order.size(); ++k) {
    number[order[k]] = k;
    std::ranges::copy(means[order[k]], &clusters.centres(k, 0));
  }
  for (std::uint32_t& k : clusters.of_row) k = number[k];
  const double whole = std::inner_product(scores.values().begin(), scores.values().end(), scores.values().begin(), 0.0);
  clusters.explained = whole > 0 ? 1 - best.inertia / whole : absent;
  return clusters;
}

}  // namespace granary::rank

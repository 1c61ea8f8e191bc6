#include "host/analyses/weather/triplets.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "host/base/core/numbers.hpp"
#include "host/base/core/random.hpp"

namespace granary::weather {
namespace {

Triplet observe_triplet(const Matrix& frechet, const Matrix& distances, u32 a, u32 b, u32 c) {
  Triplet triplet{{a, b, c}, {distances(a, b), distances(a, c), distances(b, c)}};
  std::ranges::sort(triplet.sides);
  double sum = 0;
  for (std::size_t t = 0; t < frechet.columns(); ++t) {
    if (std::isnan(frechet(a, t) + frechet(b, t) + frechet(c, t))) continue;
    sum += 1 / std::max({frechet(a, t), frechet(b, t), frechet(c, t)});
    ++triplet.years;
  }
  triplet.theta = triplet.years / sum;
  return triplet;
}

struct Merge {
  double height;
  std::size_t kept;
  std::size_t absorbed;
};

// Ward's method by a chain of nearest neighbours, in time n^2. A cluster goes by its first member.
class WardTree {
 public:
  explicit WardTree(const std::vector<Triplet>& triplets)
      : sizes_(triplets.size(), 1), alive_(triplets.size()), apart_(triplets.size() * triplets.size() / 2) {
    std::iota(alive_.begin(), alive_.end(), 0);
    for (std::size_t i = 0; i < triplets.size(); ++i)
      for (std::size_t j = 0; j < i; ++j)
        for (int side = 0; side < 3; ++side) apart(i, j) += std::abs(triplets[i].sides[side] - triplets[j].sides[side]);
  }

  std::vector<Merge> merges() {
    std::vector<Merge> all;
    std::vector<std::size_t> chain;
    while (alive_.size() > 1) {
      if (chain.empty()) chain.push_back(alive_.front());
      const std::size_t tip = chain.back();
      const std::size_t before = chain.size() > 1 ? chain[chain.size() - 2] : tip;
      std::size_t nearest = before;
      double least = before == tip ? infinity : apart(tip, before);
      for (const std::size_t other : alive_)
        if (other != tip && apart(tip, other) < least) {
          least = apart(tip, other);
          nearest = other;
        }
      if (nearest != before) {
        chain.push_back(nearest);
        continue;
      }
      chain.resize(chain.size() - 2);
      all.push_back({least, std::min(tip, before), std::max(tip, before)});
      apply(all.back());
    }
    std::ranges::stable_sort(all, {}, &Merge::height);
    return all;
  }

 private:
  double& apart(std::size_t i, std::size_t j) {
    return apart_[std::max(i, j) * (std::max(i, j) - 1) / 2 + std::min(i, j)];
  }

  // The Lance-Williams update.
  void apply(const Merge& merge) {
    const auto [height, a, b] = merge;
    std::erase(alive_, b);
    for (const std::size_t k : alive_)
      if (k != a)
        apart(a, k) =
            ((sizes_[a] + sizes_[k]) * apart(a, k) + (sizes_[b] + sizes_[k]) * apart(b, k) - sizes_[k] * height) /
            (sizes_[a] + sizes_[b] + sizes_[k]);
    sizes_[a] += sizes_[b];
  }

  std::vector<double> sizes_;
  std::vector<std::size_t> alive_;
  std::vector<double> apart_;
};

}  // namespace

std::vector<Triplet> observe_triplets(const Matrix& frechet, const Matrix& distances, std::size_t most, Stream stream) {
  const auto count = static_cast<u32>(frechet.rows());
  std::size_t left = std::size_t{count} * (count - 1) * (count - 2) / 6;
  std::size_t wanted = most;
  Random random(stream, 0);
  std::vector<Triplet> triplets;
  for (u32 a = 0; a < count; ++a)
    for (u32 b = a + 1; b < count; ++b)
      for (u32 c = b + 1; c < count; ++c) {
        if (random.below(left--) >= wanted) continue;  // Selection sampling.
        --wanted;
        const Triplet triplet = observe_triplet(frechet, distances, a, b, c);
        if (triplet.years >= least_triplet_years) triplets.push_back(triplet);
      }
  return triplets;
}

void group_triplets(std::vector<Triplet>& triplets, std::size_t groups) {
  std::vector<std::size_t> parent(triplets.size());
  std::iota(parent.begin(), parent.end(), 0);
  const std::vector<Merge> merges = WardTree(triplets).merges();
  for (std::size_t i = 0; i + groups < triplets.size(); ++i) parent[merges[i].absorbed] = merges[i].kept;
  u32 numbered = 0;
  for (std::size_t i = 0; i < triplets.size(); ++i)
    triplets[i].group = parent[i] == i ? numbered++ : triplets[parent[i]].group;
}

}  // namespace granary::weather

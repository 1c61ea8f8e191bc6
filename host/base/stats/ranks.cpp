#include "host/base/stats/ranks.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "host/base/core/numbers.hpp"
#include "host/base/stats/describe.hpp"

namespace granary {
namespace {

/// The pairs of equal items in a sorted list.
template <class T>
double tied_pairs(const std::vector<T>& sorted) {
  double pairs = 0;
  double run = 0;
  for (std::size_t i = 1; i < sorted.size(); ++i) {
    run = sorted[i] == sorted[i - 1] ? run + 1 : 0;
    pairs += run;
  }
  return pairs;
}

/// Merge-sorts the values, and returns the number of pairs that were out of order.
double sort_counting_inversions(std::span<double> values) {
  if (values.size() < 2) return 0;
  const auto left = values.first(values.size() / 2);
  const auto right = values.subspan(left.size());
  double inversions = sort_counting_inversions(left) + sort_counting_inversions(right);
  std::size_t smaller = 0;
  for (const double value : left) {
    while (smaller < right.size() && right[smaller] < value) ++smaller;
    inversions += smaller;
  }
  std::inplace_merge(values.begin(), values.begin() + std::ssize(left), values.end());
  return inversions;
}

}  // namespace

std::vector<double> average_ranks(std::span<const double> values) {
  std::vector<std::size_t> order(values.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](std::size_t i) { return values[i]; });
  std::vector<double> ranks(values.size());
  for (std::size_t first = 0, end = 0; first < order.size(); first = end) {
    for (end = first + 1; end < order.size() && values[order[end]] == values[order[first]];) ++end;
    for (std::size_t i = first; i < end; ++i) ranks[order[i]] = (first + end + 1) / 2.0;
  }
  return ranks;
}

std::vector<double> pseudo_observations(std::span<const double> values) {
  std::vector<double> ranks = average_ranks(values);
  for (double& rank : ranks) rank /= values.size() + 1;
  return ranks;
}

double spearman(std::span<const double> x, std::span<const double> y) {
  return pearson(average_ranks(x), average_ranks(y));
}

double kendall(std::span<const double> x, std::span<const double> y) {
  std::vector<std::pair<double, double>> points(x.size());
  for (std::size_t i = 0; i < x.size(); ++i) points[i] = {x[i], y[i]};
  std::ranges::sort(points);
  std::vector<double> first;
  std::vector<double> second;
  for (const auto& [a, b] : points) {
    first.push_back(a);
    second.push_back(b);
  }
  const double discordant = sort_counting_inversions(second);
  const double pairs = x.size() * (x.size() - 1.0) / 2;
  const double untied_x = pairs - tied_pairs(first);
  const double untied_y = pairs - tied_pairs(second);
  if (untied_x == 0 || untied_y == 0) return absent;
  return (untied_x + untied_y - pairs + tied_pairs(points) - 2 * discordant) / std::sqrt(untied_x * untied_y);
}

}  // namespace granary

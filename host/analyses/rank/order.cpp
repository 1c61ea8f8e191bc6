#include "host/analyses/rank/order.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "host/base/core/invariant.hpp"
#include "host/base/stats/describe.hpp"

namespace granary::rank {
namespace {

std::vector<double> descending_sums(std::vector<double> values) {
  std::ranges::sort(values, std::greater());
  std::partial_sum(values.begin(), values.end(), values.begin());
  return values;
}

// To 40 bits, so that sums that differ by the order of their terms tie.
double coarsened(double value) {
  int exponent = 0;
  const double fraction = std::frexp(value, &exponent);
  return std::ldexp(std::round(fraction * 0x1p40), exponent - 40);
}

}  // namespace

const char* name_of(Order order) {
  switch (order) {
    case Order::majorization:
      return "majorization";
    case Order::majorization_total:
      return "majorization_total";
    case Order::stop_loss:
      return "stop_loss";
  }
  unreachable();
}

Profile::Profile(std::vector<double> by_crop, std::vector<double> by_period)
    : worst_sums(descending_sums(std::move(by_period))) {
  for (double& sum : worst_sums) sum = coarsened(sum);
  for (double& amount : by_crop) amount = std::max(amount, 0.0);
  lorenz = descending_sums(std::move(by_crop));
  const double whole = lorenz.empty() ? 0 : lorenz.back();
  if (whole == 0) lorenz.clear();
  for (double& share : lorenz) share = std::round(share / whole * 0x1p40) * 0x1p-40;
  total = coarsened(whole);
}

bool precedes(const Profile& first, const Profile& second, Order order) {
  const auto is_majorized = [&] {
    return !first.lorenz.empty() && std::ranges::equal(first.lorenz, second.lorenz, std::less_equal());
  };
  switch (order) {
    case Order::majorization:
      return is_majorized();
    case Order::majorization_total:
      return is_majorized() && first.total >= second.total;
    case Order::stop_loss:
      // Between samples of one size, this is weak majorization (Marshall, Olkin and Arnold, 2011, chapter 4).
      return std::ranges::equal(first.worst_sums, second.worst_sums, std::less_equal());
  }
  unreachable();
}

Matrix relation_of(const std::vector<Profile>& profiles, Order order) {
  Matrix relation(profiles.size(), profiles.size());
  for (std::size_t k = 0; k < profiles.size(); ++k)
    for (std::size_t l = 0; l < profiles.size(); ++l) relation(k, l) = precedes(profiles[k], profiles[l], order);
  return relation;
}

Matrix covering(const Matrix& relation) {
  const auto below = [&](std::size_t k, std::size_t l) { return relation(k, l) > relation(l, k); };
  Matrix edges(relation.rows(), relation.rows());
  for (std::size_t k = 0; k < relation.rows(); ++k)
    for (std::size_t l = 0; l < relation.rows(); ++l) {
      bool direct = below(k, l);
      for (std::size_t m = 0; m < relation.rows() && direct; ++m) direct = !(below(k, m) && below(m, l));
      edges(k, l) = direct;
    }
  return edges;
}

Profile profile_of(const Matrix& claims) { return profile_of(claims, std::vector<std::uint32_t>(claims.rows(), 1)); }

Profile profile_of(const Matrix& claims, std::span<const std::uint32_t> repeats) {
  std::vector<double> by_crop(claims.columns());
  std::vector<double> by_period;
  for (std::size_t period = 0; period < claims.rows(); ++period) {
    if (repeats[period] == 0) continue;
    const std::span<const double> row = claims.row(period);
    for (std::size_t crop = 0; crop < row.size(); ++crop) by_crop[crop] += repeats[period] * row[crop];
    by_period.insert(by_period.end(), repeats[period], sum_of(row));
  }
  return {std::move(by_crop), std::move(by_period)};
}

}  // namespace granary::rank

#pragma once

#include <array>
#include <cstdint>

#include "host/base/core/matrix.hpp"
#include "host/base/core/numbers.hpp"

namespace granary::rank {

/// Ways in which one class precedes, or is no riskier than, another.
enum class Order {
  majorization,        ///< Its shares by crop are majorized by the other's: it is no more concentrated.
  majorization_total,  ///< That, and its total is no smaller.
  stop_loss,           ///< E(S - d)+ is no larger for any d, where S is its claims in a period.
};
inline constexpr std::array all_orders{Order::majorization, Order::majorization_total, Order::stop_loss};
const char* name_of(Order order);

/// What the orders compare of one class.
struct Profile {
  /// Claims by crop, where a sum below zero counts as zero, and by period.
  Profile(std::vector<double> by_crop, std::vector<double> by_period);

  double total = 0;
  /// The share of the largest crop, of the two largest, and so on; empty if there are no claims. They are rounded to
  /// multiples of 2^-40, so that equal shares tie: a tolerance in the comparison would not be transitive.
  std::vector<double> lorenz;
  /// The claims of the worst period, of the two worst, and so on.
  std::vector<double> worst_sums;
};

/// Reflexive, except that a class with no claims has no shares to compare, and transitive.
bool precedes(const Profile& first, const Profile& second, Order order);

/// 1 where the row precedes the column.
Matrix relation_of(const std::vector<Profile>& profiles, Order order);

/// The edges of the Hasse diagram: 1 where the row strictly precedes the column, with no class strictly between.
Matrix covering(const Matrix& relation);

/// Of one class, from its claims with a row for each period and a column for each crop.
Profile profile_of(const Matrix& claims);

/// The profile of a resample, in which each period occurs the given number of times.
Profile profile_of(const Matrix& claims, std::span<const std::uint32_t> repeats);

}  // namespace granary::rank

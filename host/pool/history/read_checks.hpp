#pragma once

#include "host/pool/history/history.hpp"

namespace granary::history {

/// The loss costs of whole histories that are believed without a warning. Hail cover costs about 1% and the riskiest
/// multi-peril programs about 20%, so a slip of a hundredfold either way falls outside.
inline constexpr double least_loss_cost = 0.002;
inline constexpr double greatest_loss_cost = 0.5;

struct YearTotal {
  int year = 0;
  std::size_t records = 0;
  double liability = 0;
  double indemnity = 0;
  double premium = 0;  ///< Absent unless the history has premiums.

  [[nodiscard]] double loss_cost() const { return indemnity / liability; }
};

/// Of the years that have records, in order.
std::vector<YearTotal> totals_by_year(const History& history);

/// Notes what the history holds, and warns of what suggests a wrong column, a wrong unit or an unfinished year.
void check_plausibility(const History& history, Notes& notes);

}  // namespace granary::history

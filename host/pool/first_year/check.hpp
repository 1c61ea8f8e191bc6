#pragma once

#include "host/base/results/columns.hpp"
#include "host/pool/first_year/first_year.hpp"

namespace granary::pool {

/// A loss model held to its history: the pool's as-if loss costs against the model's distribution of one year's.
struct Check {
  Check(const YearLaw& model, std::vector<int> past_years, std::vector<double> loss_costs,
        std::span<const double> weights = {});

  [[nodiscard]] bool rejected() const { return p_value < 0.01; }
  [[nodiscard]] std::size_t worst_year() const;
  /// Whether the worst year's return period is over ten times the history's length.
  [[nodiscard]] bool worst_year_too_rare() const;
  /// Each warning opens with `whose`, such as "the loss model".
  void warn(const std::string& whose, Notes& notes) const;

  std::vector<int> years;
  std::vector<double> as_if;
  std::vector<double> return_periods;
  double history_mean;
  double history_sd;
  double model_mean;
  double model_sd;
  std::vector<double> model_quantiles;  ///< At the probabilities that store_checks() lists.
  std::size_t outside = 0;              ///< Years outside the model's central 90%.
  double p_value;                       ///< The binomial chance of at least that many.
  double draws;
};

/// The chance that a right model has at least so many of these years outside its central 90%.
double chance_of_outside(std::size_t outside, std::size_t years);

/// Adds the group `checks`, as docs/results.md lists it. All must be of the same years.
void store_checks(const std::vector<std::string>& cases, const std::vector<Check>& checks, Result& into);

}  // namespace granary::pool

#pragma once

#include "host/models/fit/fit.hpp"
#include "host/pool/history/series.hpp"

namespace granary::history {

inline constexpr std::size_t fewest_distinct_losses = 5;

struct MarginOptions {
  std::vector<std::string> families{"loglogistic", "gamma", "weibull"};
  fit::Criterion criterion = fit::Criterion::ks;
};

/// A yearly loss cost's law: a mass at zero, and families fitted to the other years.
struct Margin {
  std::size_t years = 0;  ///< Observed.
  std::size_t zero_years = 0;
  std::size_t distinct_losses = 0;
  std::vector<fit::Fit> fits;  ///< Best first.
  double zero_share = 0;       ///< Of the years' weight.

  [[nodiscard]] bool fitted() const { return fits.front().distribution.has_value(); }
  /// Whether the history is long and varied enough to stand alone.
  [[nodiscard]] bool credible() const {
    return years >= fewest_years && distinct_losses >= fewest_distinct_losses && fitted();
  }
  [[nodiscard]] double zero_probability() const { return zero_share; }
};

/// Absent loss costs are skipped, and so are those with a weight of 0. With no weights, all count alike.
Margin fit_margin(std::span<const double> loss_costs, const MarginOptions& options,
                  std::span<const double> weights = {});

}  // namespace granary::history

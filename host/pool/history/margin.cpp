#include "host/pool/history/margin.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>

#include "host/base/stats/describe.hpp"
#include "host/pool/history/on_level.hpp"

namespace granary::history {
namespace {

// A fit to years that were repeated for their weights, with the figures of a sample of their true number.
void scale_to_years(fit::Fit& fit, double years, double repeated) {
  if (!fit.distribution) return;
  const double parameters = fit.distribution->values().size();
  fit.loglik *= years / repeated;
  fit.ad *= years / repeated;
  fit.aic = 2 * parameters - 2 * fit.loglik;
  fit.bic = std::log(years) * parameters - 2 * fit.loglik;
}

}  // namespace

Margin fit_margin(std::span<const double> loss_costs, const MarginOptions& options, std::span<const double> weights) {
  Margin margin;
  for (std::size_t year = 0; year < loss_costs.size(); ++year) {
    if (!weights.empty() && weights[year] == 0) continue;
    margin.years += loss_costs[year] >= 0;
    margin.zero_years += loss_costs[year] == 0;
  }
  const std::vector<double> counted = repeated_values(loss_costs, weights);
  std::vector<double> losses;
  std::ranges::copy_if(counted, std::back_inserter(losses), [](double x) { return x > 0; });
  const auto zeros = static_cast<double>(std::ranges::count(counted, 0.0));
  margin.zero_share = zeros / (zeros + losses.size());
  margin.distinct_losses = count_distinct(losses);
  margin.fits = fit::rank_families(options.families, losses, options.criterion);
  if (weights.empty()) return margin;
  for (fit::Fit& fit : margin.fits) scale_to_years(fit, margin.years - margin.zero_years, losses.size());
  fit::sort_fits(margin.fits, options.criterion);
  return margin;
}

}  // namespace granary::history

#include "host/analyses/ruin/premium_checks.hpp"

#include <cmath>

#include "host/base/core/words.hpp"
#include "host/base/stats/describe.hpp"

namespace granary::ruin {

void note_doubtful_premiums(const Fitted& fitted, const Surplus& surplus, Notes& notes) {
  if (!is_stationary(spectral_radius(fitted.model.coefficients))) return;
  const std::vector<double> weights = loss_weights(fitted.model, surplus.interest);
  const double modelled = dot(weights, innovation_means(fitted.model));
  const std::vector<double> costs = times(fitted.var.remainders, weights);
  const double error = deviation_of(costs) / std::sqrt(costs.size());
  const std::vector<double> past = times(fitted.history.values, loss_signs(fitted.model, surplus.interest));
  const std::size_t latest = (past.size() + 2) / 3;
  const double lately = mean_of(std::span(past).last(latest));

  std::vector<std::string> close;
  std::vector<std::string> overtaken;
  for (const double premium : surplus.premiums) {
    const double income = premium * (1 + surplus.interest);
    if (std::abs(income - modelled) < normal_95 * error) close.push_back(format_money(premium));
    if (income > modelled && income < lately) overtaken.push_back(format_money(premium));
  }
  if (!close.empty())
    notes.warn(
        "the history cannot tell whether a premium of {} covers the claims: their long-run mean is {}, with a standard "
        "error of {}. The probability of ruin takes that mean as known",
        join(close, 6), format_money(modelled), format_money(error));
  if (!overtaken.empty())
    notes.warn(
        "claims since {} have averaged {}, which a premium of {} would not have covered. The model has no trend, and "
        "expects {}; adjust the claims for inflation and exposure, or use --first-year",
        fitted.history.periods[past.size() - latest], format_money(lately), join(overtaken, 6), format_money(modelled));
}

}  // namespace granary::ruin

#include "host/analyses/ruin/fitted.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "host/base/core/fail.hpp"
#include "host/base/core/words.hpp"
#include "host/base/stats/describe.hpp"
#include "host/base/stats/ranks.hpp"
#include "host/models/copula/correlation.hpp"

namespace granary::ruin {
namespace {

std::vector<std::string> families_for(const FitRequest& request) {
  if (!request.families.empty()) return request.families;
  return {"normal",
          "lognormal",
          "exponential",
          "weibull",
          "gamma",
          "logistic",
          "loglogistic",
          "lognormal-threshold",
          "exponential-threshold",
          "gamma-threshold",
          "loglogistic-threshold"};
}

// Fits `count` lines from `first` to the pairs of consecutive periods.
VarFit fit_lines(const ClaimHistory& history, std::size_t first, std::size_t count, bool intercept) {
  const auto pairs = static_cast<std::size_t>(std::ranges::count(history.follows, true));
  Matrix before(pairs, count), now(pairs, count);
  for (std::size_t period = 0, pair = 0; period < history.periods.size(); ++period) {
    if (!history.follows[period]) continue;
    std::ranges::copy(history.values.row(period - 1).subspan(first, count), &before(pair, 0));
    std::ranges::copy(history.values.row(period).subspan(first, count), &now(pair++, 0));
  }
  try {
    return fit_var(before, now, intercept, std::span(history.names).subspan(first, count));
  } catch (const InputError& error) {
    reject("{}: {}", history.source, error.what());
  }
}

Autoregression lines_apart(const ClaimHistory& history, const Autoregression& model, bool intercept) {
  Autoregression apart = model;
  apart.coefficients = Matrix(model.lines(), model.lines());
  apart.innovations.whole_rows = false;
  for (std::size_t line = 0; line < model.lines(); ++line) {
    const VarFit own = fit_lines(history, line, 1, intercept);
    apart.coefficients(line, line) = own.coefficients(0, 0);
    for (std::size_t row = 0; row < own.remainders.rows(); ++row)
      apart.innovations.residuals(row, line) = own.remainders(row, 0);
  }
  return apart;
}

Matrix copula_correlation(const Matrix& residuals) {
  Matrix correlation = Matrix::identity(residuals.columns());
  for (std::size_t i = 0; i < correlation.rows(); ++i)
    for (std::size_t j = 0; j < i; ++j)
      correlation(i, j) = correlation(j, i) =
          correlation_from_spearman(spearman(column_of(residuals, i), column_of(residuals, j)));
  return correlation;
}

// One Kendall's tau serves all pairs of lines, so it is their mean.
double mean_kendall(const Matrix& residuals, Notes& notes) {
  std::vector<double> taus;
  for (std::size_t i = 0; i < residuals.columns(); ++i)
    for (std::size_t j = 0; j < i; ++j) taus.push_back(kendall(column_of(residuals, i), column_of(residuals, j)));
  const double held = std::clamp(mean_of(taus), 0.0, most_kendall);
  if (held != mean_of(taus))
    notes.warn("the residuals' Kendall's tau is {:.3g}, which this copula cannot have; {} is used", mean_of(taus),
               held);
  else if (taus.size() > 1)
    notes.inform("the pairs' Kendall's tau runs from {:.3g} to {:.3g}, and their mean serves all",
                 std::ranges::min(taus), std::ranges::max(taus));
  return held;
}

// The independent lines keep the families of the dependent ones where they can, so that dependence alone differs.
void fit_families(Fitted& fitted, const FitRequest& request, ThreadPool& pool, Notes& notes) {
  Innovations joint;
  Innovations apart;
  const Matrix& residuals = fitted.var.remainders;
  for (std::size_t line = 0; line < residuals.columns(); ++line) {
    const std::string name = "the innovations of " + fitted.model.names[line];
    fitted.innovations.push_back(fit::survey_margin(name, column_of(residuals, line), families_for(request), pool));
    joint.margins.push_back(best_of(fitted.innovations.back()));
    notes.inform("{} are taken as {}", name, describe(joint.margins.back()));
    const std::vector<double> own = column_of(fitted.apart.innovations.residuals, line);
    const fit::Estimated same = fit::estimate(joint.margins.back().family(), own);
    apart.margins.push_back(same.distribution ? *same.distribution
                                              : best_of(fit::survey_margin(name, own, families_for(request), pool)));
  }
  if (residuals.columns() > 1) joint.copula = request.copula;
  if (std::isnan(joint.copula.kendall)) joint.copula.kendall = mean_kendall(residuals, notes);
  joint.copula = joint.copula.simplified();
  if (joint.copula.has_correlations())
    joint.factor = copula_factor(copula_correlation(residuals), fitted.model.names, notes);
  fitted.model.innovations = joint;
  fitted.apart.innovations = apart;
}

// A trend shows in the residuals as a correlation with time; it is flagged at about 1 in 400 by chance.
void check_residuals(const Fitted& fitted, Notes& notes) {
  const Matrix& residuals = fitted.var.remainders;
  std::vector<double> time(residuals.rows());
  std::iota(time.begin(), time.end(), 0);
  for (std::size_t line = 0; line < residuals.columns(); ++line) {
    const std::vector<double> values = column_of(residuals, line);
    if (deviation_of(values) <= 1e-9 * deviation_of(fitted.margins[line].sorted))
      reject("{}: the last period predicts \"{}\" exactly, so it holds no risk; leave it out", fitted.history.source,
             fitted.model.names[line]);
    if (const double trend = spearman(time, values); std::abs(trend) * std::sqrt(time.size() - 1) > 3)
      notes.warn(
          "the residuals of {} {} over time (rank correlation {}), and the model has no trend; adjust the "
          "claims for inflation and exposure, or use --first-year",
          fitted.model.names[line], trend > 0 ? "rise" : "fall", format_number(trend, 2));
  }
}

}  // namespace

Fitted fit_history(ClaimHistory history, const FitRequest& request, std::uint64_t seed, ThreadPool& pool,
                   Notes& notes) {
  const std::size_t lines = history.names.size();
  Fitted fitted{.var = fit_lines(history, 0, lines, request.intercept)};
  const std::span<const double> last = history.values.row(history.periods.size() - 1);
  fitted.model = {history.names,
                  history.is_premium,
                  fitted.var.coefficients,
                  {last.begin(), last.end()},
                  std::vector<double>(lines),
                  {fitted.var.remainders}};
  fitted.apart = lines_apart(history, fitted.model, request.intercept);
  for (std::size_t line = 0; line < lines; ++line)
    fitted.margins.push_back(fit::survey_margin(history.names[line], column_of(history.values, line),
                                                families_for(request), pool, request.bootstrap, seed));
  fitted.history = std::move(history);
  check_residuals(fitted, notes);
  if (request.resample)
    notes.inform(
        "innovations are resampled from {} residuals, so none is worse than the worst one seen; try "
        "--innovations families for tails beyond the data",
        fitted.var.remainders.rows());
  else
    fit_families(fitted, request, pool, notes);
  return fitted;
}

}  // namespace granary::ruin

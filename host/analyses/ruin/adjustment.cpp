#include "host/analyses/ruin/adjustment.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "host/analyses/ruin/algebra.hpp"
#include "host/base/core/words.hpp"

namespace granary::ruin {
namespace {

// The least value of w'X. Under a copula, each line is taken at its own least.
double least_innovation(const Autoregression& model, std::span<const double> weights) {
  const Innovations& law = model.innovations;
  double least = dot(weights, model.shift);
  if (law.resampled() && law.whole_rows) return least + std::ranges::min(times(law.residuals, weights));
  for (std::size_t line = 0; line < weights.size(); ++line)
    if (weights[line] != 0)
      least += weights[line] *
               (law.resampled() ? std::ranges::min(column_of(law.residuals, line)) : law.margins[line].quantile(0));
  return least;
}

// For A >= 0, the least value of Z(n) in a line is (A^n Z(0))(line) plus the least of each (A^k X)(line) for k < n.
bool can_be_negative(const Autoregression& model, std::size_t line) {
  std::vector<double> row(model.lines());
  row[line] = 1;
  double least = 0;
  for (int lag = 0; lag < 100'000 && std::ranges::max(row) > 1e-12; ++lag) {
    if (least + dot(row, model.initial) < 0) return true;
    least += least_innovation(model, row);
    row = times(row, model.coefficients);
  }
  return least < 0;
}

// The bound is on U(n) - (w - s)'Z(n), so it covers U(n) only if (w - s)'Z(n) is never negative.
std::string bound_obstacle(const Autoregression& model, const std::vector<double>& carried) {
  for (std::size_t line = 0; line < model.lines(); ++line)
    for (std::size_t other = 0; other < model.lines(); ++other)
      if (model.coefficients(line, other) < 0)
        return fmt::format("the bound needs coefficients of at least 0, and that of {} on the last period's {} is {}",
                           model.names[line], model.names[other], format_number(model.coefficients(line, other)));
  for (std::size_t line = 0; line < model.lines(); ++line) {
    if (carried[line] < -1e-12)
      return fmt::format("the bound counts the future income that {} promises, which cannot pay today's claims",
                         model.names[line]);
    if (carried[line] > 1e-12 && can_be_negative(model, line))
      return fmt::format("the bound needs claims of at least 0, and the model can make {} negative", model.names[line]);
  }
  return {};
}

std::string heavy_line(const Autoregression& model, const std::vector<double>& weights) {
  const std::vector<Distribution>& margins = model.innovations.margins;
  for (std::size_t line = 0; line < margins.size(); ++line)
    if (mgf_limit(margins[line], weights[line]) == 0) return heavy_tail_explanation(model.names[line], margins[line]);
  return {};
}

// The root of exp(R income) = 1 / (1 - R mean).
double exponential_root(double income, double mean) {
  if (!(mean > 0 && income > mean)) return absent;
  return positive_root([&](double t) { return -std::log1p(-t * mean) - t * income; }, 1 / income, 1 / mean);
}

// The mean of w'X with the thresholds dropped.
double shortcut_mean(const Autoregression& model, const std::vector<double>& weights) {
  std::vector<double> means = innovation_means(model);
  const std::vector<Distribution>& margins = model.innovations.margins;
  for (std::size_t line = 0; line < margins.size(); ++line)
    if (margins[line].parameters().contains("threshold")) means[line] -= margins[line].values().back();
  return dot(weights, means);
}

void solve(const Cumulant& cumulant, double income, Adjustment& found) {
  if (cumulant.largest <= income) {
    found.explanation = fmt::format("no period's innovations can cost more than the premium: they reach {}, against {}",
                                    format_number(cumulant.largest), format_number(income));
    return;
  }
  const double root =
      positive_root([&](double t) { return cumulant.at(t) - t * income; }, 1 / found.margin, cumulant.limit);
  if (!std::isnan(root) && cumulant.reliable(root))
    found.coefficient = root;
  else
    found.explanation = "the root, if there is one, depends on a part of the tail too far out to be integrated";
}

}  // namespace

Adjustment net_profit(double income, double mean, bool earns_interest) {
  Adjustment found{.margin = income - mean};
  if (found.margin > 0) return found;
  found.certain_ruin = !earns_interest && found.margin <= 0;
  found.explanation = fmt::format(
      "the net profit condition fails: the premium brings {} a period, and the expected claims are {}; {}",
      format_number(income), std::isfinite(mean) ? format_number(mean) : "infinite",
      found.certain_ruin ? "ruin is certain in the long run" : "only interest on the capital can then avert ruin");
  return found;
}

std::string heavy_tail_explanation(const std::string& what, const Distribution& distribution) {
  return fmt::format(
      "{}, {}, has a heavy tail: it has no moment generating function, and ruin falls more slowly with capital than "
      "any exponential",
      what, describe(distribution));
}

Outlook theory_of(const Autoregression& model, const Surplus& surplus) {
  Outlook outlook{std::vector<Adjustment>(surplus.premiums.size()), std::vector<Cell>(surplus.cells())};
  if (const double radius = spectral_radius(model.coefficients); !is_stationary(radius)) {
    for (Adjustment& adjustment : outlook.adjustments)
      adjustment.explanation = fmt::format(
          "the autoregression is not stationary: its spectral radius is {}, not below 1, so claims are explosive or "
          "drift without limit",
          format_number(radius));
    return outlook;
  }
  const std::vector<double> weights = loss_weights(model, surplus.interest);
  std::vector<double> carried = loss_signs(model, surplus.interest);
  for (std::size_t line = 0; line < carried.size(); ++line) carried[line] = weights[line] - carried[line];
  outlook.mean_claims = dot(weights, innovation_means(model));
  outlook.no_bound = bound_obstacle(model, carried);
  const std::string heavy = heavy_line(model, weights);
  const Cumulant cumulant = cumulant_of(model, weights);
  outlook.approximate = cumulant.approximate;
  auto cell = outlook.cells.begin();
  for (std::size_t i = 0; i < surplus.premiums.size(); ++i) {
    const double income = surplus.premiums[i] * (1 + surplus.interest);
    Adjustment& found = outlook.adjustments[i] = net_profit(income, outlook.mean_claims, surplus.interest > 0);
    if (found.explanation.empty()) found.explanation = heavy;
    if (found.explanation.empty()) solve(cumulant, income, found);
    if (found.margin > 0 && heavy.empty()) found.shortcut = exponential_root(income, shortcut_mean(model, weights));
    for (const double capital : surplus.capitals) {
      const double free_capital = capital - dot(carried, model.initial);
      if (outlook.no_bound.empty()) cell->bound = std::exp(-found.coefficient * std::max(free_capital, 0.0));
      if (found.certain_ruin) cell->ultimate = 1;
      cell++->shortcut_bound = std::exp(-found.shortcut * capital);
    }
  }
  return outlook;
}

}  // namespace granary::ruin

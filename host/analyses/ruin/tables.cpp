#include "host/analyses/ruin/tables.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "host/analyses/ruin/algebra.hpp"
#include "host/base/core/estimate_text.hpp"

namespace granary::ruin {
namespace {

bool any_present(const std::vector<double>& values) {
  return !std::ranges::all_of(values, [](double value) { return std::isnan(value); });
}

std::string amount_text(double amount) {
  return amount == std::floor(amount) ? format_amount(amount) : format_number(amount, 12);
}

// Adds a column of numbers, with their errors if there are any. A column with no numbers is left out unless `always`.
void add_column(Rows& rows, const std::string& header, const Result& group, const std::string& name,
                bool always = false) {
  const std::vector<double> values = group.numbers(name);
  if (!always && !any_present(values)) return;
  const std::vector<double> errors =
      group.has(name + "_se") ? group.numbers(name + "_se") : std::vector(values.size(), absent);
  rows[0].push_back(header);
  for (std::size_t i = 0; i < values.size(); ++i) rows.at(i + 1).push_back(format_estimate({values[i], errors.at(i)}));
}

Rows premium_and_capital_rows(const Result& ruin) {
  Rows rows{{"Premium", "Capital"}};
  for (const double premium : ruin.numbers("premium"))
    for (const double capital : ruin.numbers("capital")) rows.push_back({amount_text(premium), amount_text(capital)});
  return rows;
}

}  // namespace

std::string period_word(const Result& result) {
  if (!result.has("history") || !result.group("history").has("period_length")) return "period";
  const std::string& length = result.group("history").text("period_length");
  return length.empty() ? "period" : length;
}

bool refits_independent_lines(const Result& result) {
  if (!result.has("history") || !result.has("independent")) return false;
  const Result& apart = result.group("independent");
  return !apart.has("fit") || apart.text("fit") == "refit";  // Before 1.3.0 there was no choice.
}

std::string describe_model(const Result& result) {
  const std::string& kind = result.text("model");
  if (kind == "integer_claims") return "Whole-number claims, by recursion. Ruin is a surplus of 0 or less.";
  if (kind == "compound_poisson") return fmt::format("Compound Poisson claims: {}.", result.text("claims"));
  const Result& model = result.group("autoregression");
  const double radius = model.number("spectral_radius");
  return fmt::format(
      "An autoregression of {}{}, with {}. Its spectral radius is {}, so it is {}.",
      join(model.values<std::string>("line"), 8),
      model.has("observations") ? fmt::format(", fitted to {} {}s", model.count("observations"), period_word(result))
                                : "",
      model.text("innovations"), format_number(radius), is_stationary(radius) ? "stationary" : "not stationary");
}

Rows equation_rows(const Result& model) {
  const std::vector<std::string>& names = model.values<std::string>("line");
  const bool fitted = model.has("coefficients_se");
  Rows rows{{"Equation"}};
  for (const std::string& name : names) rows[0].push_back("Last " + name);
  for (std::size_t line = 0; line < names.size(); ++line) {
    rows.push_back({names[line] + (model.values<std::string>("role").at(line) == "premium" ? " (premium)" : "")});
    const std::vector<double> values = model.row("coefficients", line);
    const std::vector<double> errors = fitted ? model.row("coefficients_se", line) : std::vector(values.size(), absent);
    for (std::size_t i = 0; i < values.size(); ++i) rows.back().push_back(format_estimate({values[i], errors.at(i)}));
  }
  if (fitted) add_column(rows, "Intercept", model, "intercept");
  add_column(rows, "Stationary mean", model, "stationary_mean");
  return rows;
}

Rows adjustment_rows(const Result& result) {
  const Result& ruin = result.group("ruin");
  const std::vector<double> premiums = ruin.numbers("premium");
  Rows rows{{"Premium", "Net profit"}};
  for (std::size_t i = 0; i < premiums.size(); ++i) {
    const double margin = ruin.numbers("margin").at(i);
    const char* failure = ruin.numbers("certain_ruin").at(i) > 0 ? "no: ruin is certain" : "no";
    const char* verdict = margin > 0 ? "yes" : failure;
    rows.push_back({amount_text(premiums[i]), std::isnan(margin) ? "-" : verdict});
  }
  add_column(rows, "Margin", ruin, "margin");
  add_column(rows, "Adjustment coefficient", ruin, "adjustment_coefficient", true);
  add_column(rows, "Exponential shortcut", ruin, "shortcut_coefficient");
  if (result.has("independent"))
    add_column(rows, "Coefficient if independent", result.group("independent"), "adjustment_coefficient");
  return rows;
}

Rows ruin_rows(const Result& result) {
  const Result& ruin = result.group("ruin");
  Rows rows = premium_and_capital_rows(ruin);
  rows[0].emplace_back("Method");
  for (std::size_t i = 1; i < rows.size(); ++i) rows[i].push_back(ruin.values<std::string>("method").at(i - 1));
  add_column(rows, fmt::format("Ruin by {} {}", period_word(result), result.count("horizon")), ruin, "probability",
             true);
  if (result.has("independent")) add_column(rows, "If independent", result.group("independent"), "probability");
  add_column(rows, "Deficit", ruin, "deficit_mean");
  add_column(rows, "Ruin ever", ruin, "ultimate_probability");
  add_column(rows, "Bound", ruin, "bound");
  return rows;
}

Rows shortcut_rows(const Result& result) {
  const Result& ruin = result.group("ruin");
  if (!any_present(ruin.numbers("shortcut_bound"))) return {};
  Rows rows = premium_and_capital_rows(ruin);
  add_column(rows, "Shortcut: exp(-R u)", ruin, "shortcut_bound");
  return rows;
}

std::vector<std::string> explanations(const Result& result) {
  const Result& ruin = result.group("ruin");
  const std::vector<std::string>& reasons = ruin.values<std::string>("explanation");
  const std::vector<double> premiums = ruin.numbers("premium");
  std::vector<std::string> sentences;
  for (auto reason = reasons.begin(); reason != reasons.end(); ++reason) {
    if (reason->empty() || std::find(reasons.begin(), reason, *reason) != reason) continue;
    std::vector<std::string> amounts;
    for (std::size_t i = 0; i < reasons.size(); ++i)
      if (reasons[i] == *reason) amounts.push_back(amount_text(premiums.at(i)));
    sentences.push_back(fmt::format("No adjustment coefficient at a premium of {}: {}.", join(amounts, 6), *reason));
  }
  if (!ruin.text("no_bound").empty() && any_present(ruin.numbers("adjustment_coefficient")))
    sentences.push_back(fmt::format("No bound is given: {}.", ruin.text("no_bound")));
  if (result.count("paths") > 0 && std::ranges::count(ruin.numbers("probability"), 0.0) > 0)
    sentences.emplace_back("A probability of 0 means that no path was ruined, which does not prove ruin impossible.");
  if (any_present(ruin.numbers("shortcut_bound")))
    sentences.emplace_back(
        "The shortcut treats all claims as one exponential. It is neither an estimate of ruin nor a bound.");
  return sentences;
}

}  // namespace granary::ruin

#include "host/pool/simulation/measures.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>

#include "host/base/results/columns.hpp"
#include "host/pool/simulation/outcome.hpp"
#include "host/pool/study/rules.hpp"

namespace granary::pool {
namespace {

const Model& terms_of(const Outcome& outcome) { return outcome.contract().model; }

// A figure of a rule is absent for a model without that rule.
template <class Rule>
Estimate given(const Rule& rule, Estimate figure) {
  return rule ? figure : Estimate{};
}

Estimate backstop_cost(const Outcome& outcome, int /*year*/) {
  const std::optional<Backstop>& backstop = terms_of(outcome).backstop;
  if (!backstop) return {};
  const Estimate premiums = outcome.fund_mean(premium_value_row);
  return {backstop->cost * premiums.value, backstop->cost * premiums.se};
}

constexpr bool known_exactly = false;  // For a measure's flag that it has an error.

std::vector<Measure> measures_of_any_model() {
  using enum Measure::Kind;
  constexpr unsigned everywhere = summary | ranking | side_by_side;
  // clang-format off
  return {
      {"initial_surplus", "Initial surplus", "Initial", "initial surplus", "money", total, summary | ranking,
       [](const Outcome& o, int) { return Estimate{o.contract().initial_surplus()}; }, known_exactly},
      {"premium", "First year's premium", "", "premiums, with their loading", "money", terms, everywhere,
       [](const Outcome& o, int year) { return Estimate{o.premium(year)}; }, known_exactly},
      {"expected_claims", "Expected claims", "", "expected claims before treaties", "money", terms, summary,
       [](const Outcome& o, int year) { return Estimate{o.contract().expected_claims(year)}; }, known_exactly},
      {"treaty_cost", "Cost of cover", "", "cost of covers and treaties", "money", terms, summary,
       [](const Outcome& o, int year) { return Estimate{o.contract().treaty_cost(year)}; }, known_exactly},
      {"survival", "Survival", "Survival", "share of paths not ruined by the end of the year", "fraction", yearly,
       everywhere, [](const Outcome& o, int year) { return o.survival(year); }, true, &Outcome::survival_groups},
      {"ruin_probability", "Chance of ruin", "", "share of paths ruined in the year", "fraction", yearly, 0,
       [](const Outcome& o, int year) { return o.ruin_in(year); }},
      {"surplus_mean", "Mean final surplus", "Mean surplus", "mean surplus over all paths", "money", yearly, everywhere,
       [](const Outcome& o, int year) { return o.surplus(year).mean(); }, true, &Outcome::surplus_groups},
      {"surplus_sd", "Its deviation", "", "standard deviation of the surplus", "money", yearly, summary,
       [](const Outcome& o, int year) { return o.surplus(year).deviation(); }},
      {"surplus_p05", "5th percentile", "5%", "5th percentile of the final surplus", "money", percentile, everywhere,
       [](const Outcome& o, int year) { return o.surplus(year).quantile(0.05); }},
      {"surplus_p50", "Median", "", "median of the final surplus", "money", percentile, summary,
       [](const Outcome& o, int year) { return o.surplus(year).quantile(0.5); }},
      {"surplus_p95", "95th percentile", "95%", "95th percentile of the final surplus", "money", percentile,
       summary | ranking, [](const Outcome& o, int year) { return o.surplus(year).quantile(0.95); }},
      {"deficit_mean", "Mean deficit at ruin", "Deficit", "mean deficit at ruin, discounted to the start", "money",
       total, everywhere, [](const Outcome& o, int) { return o.deficit_mean(); }, true, &Outcome::deficit_groups},
      {"capital", "Capital for {}", "Capital for {}", "initial surplus for the target survival", "money", total,
       everywhere, [](const Outcome& o, int) { return o.capital(o.simulation().target_survival); }},
      {"var", "VaR", "", "value at risk of the first year's net loss", "money", total, summary,
       [](const Outcome& o, int) { return o.value_at_risk(o.simulation().tail_level); }},
      {"tvar", "TVaR", "", "tail value at risk of the first year's net loss", "money", total, summary,
       [](const Outcome& o, int) { return o.tail_value_at_risk(o.simulation().tail_level); }},
  };
  // clang-format on
}

std::vector<Measure> measures_of_managed_funds() {
  using enum Measure::Kind;
  constexpr unsigned members = summary | for_members;
  constexpr unsigned recovery = summary | for_recovery;
  // clang-format off
  return {
      {"premium_rate", "First year's premium rate", "First rate", "mean premium over liability", "fraction", terms,
       members, [](const Outcome& o, int year) { return o.rate_mean(year); }},
      {"worst_rise_mean", "Its worst rise in a year", "Worst rise", "mean of the premium rate's largest rise in a year",
       "fraction", total, members,
       [](const Outcome& o, int) { return given(rate_varies(terms_of(o)), o.fund_mean(worst_rise_row)); }},
      {"worst_rise_p95", "The same, 1 future in 20", "1 in 20", "95th percentile of that rise", "fraction", total,
       members,
       [](const Outcome& o, int) { return given(rate_varies(terms_of(o)), o.fund_quantile(worst_rise_row, 0.95)); }},
      {"premium_value", "Value of premiums", "Premiums", "mean present value of the premiums", "money", total, members,
       [](const Outcome& o, int) { return o.fund_mean(premium_value_row); }},
      {"call_probability", "Chance of a call", "Call", "share of paths with a capital call in any year", "fraction",
       total, members,
       [](const Outcome& o, int) { return given(terms_of(o).capital_call, o.fund_chance(called_row)); }},
      {"call_value", "Value of calls", "Calls", "mean present value of the capital calls", "money", total, members,
       [](const Outcome& o, int) { return given(terms_of(o).capital_call, o.fund_mean(call_value_row)); }},
      {"dividend_value", "Value of dividends", "Dividends", "mean present value of the dividends", "money", total,
       members, [](const Outcome& o, int) { return given(terms_of(o).dividend, o.fund_mean(dividend_value_row)); }},
      {"backstop_probability", "Chance that the backstop pays", "", "share of paths in which the backstop ever pays",
       "fraction", total, members,
       [](const Outcome& o, int) { return given(terms_of(o).backstop, o.fund_chance(backstopped_row)); }},
      {"backstop_value", "Value of the backstop", "Backstop", "mean present value of the backstop's payments", "money",
       total, members,
       [](const Outcome& o, int) { return given(terms_of(o).backstop, o.fund_mean(backstop_value_row)); }},
      {"backstop_cost", "Its cost", "Its cost", "mean present value of what is paid for the backstop", "money", total,
       members, backstop_cost},
      {"survival_limit", "Most survival that capital can buy", "", "survival on the largest capital that is looked for",
       "fraction", total, members,
       [](const Outcome& o, int) { return given(terms_of(o).dividend, o.survival_limit()); }},
      {"recovery_passed", "Verdict", "Verdict", "1 where the model passes the recovery test", "verdict", total,
       recovery, [](const Outcome& o, int) { return Estimate{o.recovery().passed}; }, known_exactly},
      {"recovery_start", "Restarted from", "From", "surplus from which the recovery test starts", "money", total,
       recovery, [](const Outcome& o, int) { return o.recovery().start; }},
      {"recovery_years", "Mean years to recover", "Mean years", "mean years until solvent, counted up to the horizon",
       "years", total, recovery, [](const Outcome& o, int) { return o.recovery().mean_years; }},
      {"recovery_within", "Recovers in time", "In time", "share of restarted paths that recover within the limit",
       "fraction", total, recovery, [](const Outcome& o, int) { return o.recovery().within; }},
      {"recovery_never", "Never recovers", "Never", "share of restarted paths that do not recover within the horizon",
       "fraction", total, recovery, [](const Outcome& o, int) { return o.recovery().never; }},
  };
  // clang-format on
}

}  // namespace

// In the order of a table's columns.
const std::vector<Measure>& measures() {
  static const std::vector<Measure> table = [] {
    std::vector<Measure> all = measures_of_any_model();
    std::ranges::move(measures_of_managed_funds(), std::back_inserter(all));
    return all;
  }();
  return table;
}

std::vector<Measure> measures(unsigned where) {
  std::vector<Measure> chosen = measures();
  std::erase_if(chosen, [&](const Measure& measure) { return (measure.shown & where) == 0; });
  return chosen;
}

const Measure* find_measure(const std::string& name) {
  for (const Measure& measure : measures())
    if (measure.name == name) return &measure;
  return nullptr;
}

bool is_unused(const Columns& columns, const std::string& array) {
  std::string_view name = array;
  for (const std::string_view suffix : {"_total_se", "_se"})
    if (name.ends_with(suffix)) name.remove_suffix(suffix.size());
  const Measure* measure = find_measure(std::string(name));
  if (measure == nullptr || !measure->is_optional()) return false;
  const Array& values = *std::ranges::find(columns.arrays(), name, &Array::name);
  return std::ranges::all_of(std::get<std::vector<double>>(values.values), [](double x) { return std::isnan(x); });
}

void add_used(const Columns& columns, Result& result) {
  for (const Array& array : columns.arrays())
    if (!is_unused(columns, array.name))
      result.add(array.name, array.dimensions, array.values, array.description, array.units);
}

}  // namespace granary::pool

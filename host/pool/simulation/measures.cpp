#include "host/pool/simulation/measures.hpp"

#include "host/pool/simulation/outcome.hpp"

namespace granary::pool {

// In the order of a table's columns.
const std::vector<Measure>& measures() {
  using enum Measure::Kind;
  constexpr unsigned everywhere = summary | ranking | side_by_side;
  constexpr bool exact = false;
  // clang-format off
  static const std::vector<Measure> table{
      {"initial_surplus", "Initial surplus", "Initial", "initial surplus", "money", total, summary | ranking,
       [](const Outcome& o, int) { return Estimate{o.contract().initial_surplus()}; }, exact},
      {"premium", "First year's premium", "", "premiums, with their loading", "money", terms, everywhere,
       [](const Outcome& o, int year) { return Estimate{o.contract().premium(year)}; }, exact},
      {"expected_claims", "Expected claims", "", "expected claims before treaties", "money", terms, summary,
       [](const Outcome& o, int year) { return Estimate{o.contract().expected_claims(year)}; }, exact},
      {"treaty_cost", "Cost of cover", "", "cost of covers and treaties", "money", terms, summary,
       [](const Outcome& o, int year) { return Estimate{o.contract().treaty_cost(year)}; }, exact},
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
  return table;
}

std::vector<Measure> measures(Shown where) {
  std::vector<Measure> chosen = measures();
  std::erase_if(chosen, [&](const Measure& measure) { return (measure.shown & where) == 0; });
  return chosen;
}

const Measure* find_measure(const std::string& name) {
  for (const Measure& measure : measures())
    if (measure.name == name) return &measure;
  return nullptr;
}

}  // namespace granary::pool

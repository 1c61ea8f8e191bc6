#include "host/pool/first_year/check.hpp"

#include "host/base/core/words.hpp"
#include "host/base/stats/describe.hpp"
#include "host/base/stats/special.hpp"
#include "host/pool/history/on_level.hpp"

namespace granary::pool {
namespace {

std::vector<double> check_probabilities() {
  return {0.01, 0.025, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.85, 0.9, 0.95, 0.97, 0.98, 0.99, 0.995, 0.996};
}

}  // namespace

double chance_of_outside(std::size_t outside, std::size_t years) {
  return outside == 0 ? 1 : beta_p(outside, years - outside + 1, 0.1);
}

Check::Check(const YearLaw& model, std::vector<int> past_years, std::vector<double> loss_costs,
             std::span<const double> weights)
    : years(std::move(past_years)),
      as_if(std::move(loss_costs)),
      history_mean(mean_of(history::repeated_values(as_if, weights))),
      history_sd(deviation_of(history::repeated_values(as_if, weights))),
      model_mean(model.mean()),
      model_sd(model.deviation()),
      draws(model.draws().count()) {
  for (const double loss_cost : as_if) {
    return_periods.push_back(model.return_period(loss_cost));
    outside += model.outside_90(loss_cost);
  }
  p_value = chance_of_outside(outside, as_if.size());
  for (const double p : check_probabilities()) model_quantiles.push_back(model.quantile(p).value);
}

std::size_t Check::worst_year() const { return std::ranges::max_element(as_if) - as_if.begin(); }

bool Check::worst_year_too_rare() const { return return_periods[worst_year()] > 10.0 * years.size(); }

void Check::warn(const std::string& whose, Notes& notes) const {
  if (rejected())
    notes.warn(
        "the history rejects {}: {} of {} years lie outside its central 90%, where about {:.0f} should. Its loss cost "
        "has a mean of {} and a deviation of {}, against the history's {} and {}",
        whose, outside, years.size(), 0.1 * years.size(), format_percent(model_mean, 1), format_percent(model_sd, 1),
        format_percent(history_mean, 1), format_percent(history_sd, 1));
  const double period = return_periods[worst_year()];
  if (worst_year_too_rare() && !rejected())
    notes.warn("{} makes {} a year of 1 in {}{}, though it came within {} years; its tail may be too light", whose,
               years[worst_year()], period >= draws ? "over " : "", format_count(period), years.size());
}

void store_checks(const std::vector<std::string>& cases, const std::vector<Check>& checks, Result& into) {
  Columns each({"case"});
  Columns yearly({"case", "past_year"});
  Columns curve({"case", "probability"});
  for (const Check& check : checks) {
    each.put("history_mean", check.history_mean, "mean of the pool's as-if loss cost", "fraction");
    each.put("history_sd", check.history_sd, "its standard deviation", "fraction");
    each.put("model_mean", check.model_mean, "mean of the pool's loss cost in the model", "fraction");
    each.put("model_sd", check.model_sd, "its standard deviation", "fraction");
    each.put("years", check.years.size(), "years of history");
    each.put("outside", check.outside, "those outside the model's central 90%");
    each.put("p_value", check.p_value, "the chance of at least that many, were the model right");
    each.put("verdict", std::string(check.rejected() ? "rejected" : "supported"), "rejected where that is below 0.01");
    for (std::size_t year = 0; year < check.years.size(); ++year) {
      yearly.put("as_if", check.as_if[year], "the year's loss cost on the first year's liabilities", "fraction");
      yearly.put("return_period", check.return_periods[year], "its return period in the model, at most `draws`",
                 "year");
    }
    for (const double value : check.model_quantiles)
      curve.put("model_quantile", value, "the model's loss cost", "fraction");
  }
  Result& group = into.add_group("checks");
  group.set("draws", std::ranges::min(checks, {}, &Check::draws).draws);
  group.add_dimension("case", cases);
  group.add_dimension("past_year", std::vector<std::int64_t>(checks[0].years.begin(), checks[0].years.end()), {},
                      "year");
  group.add_dimension("probability", check_probabilities());
  for (const Columns* columns : {&each, &yearly, &curve}) columns->add_to(group);
}

}  // namespace granary::pool

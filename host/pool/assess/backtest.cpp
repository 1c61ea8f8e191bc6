#include "host/pool/assess/backtest.hpp"

#include <cmath>

#include "host/base/core/words.hpp"
#include "host/base/stats/describe.hpp"

namespace granary::assess {
namespace {

constexpr std::size_t fewest_training_years = 15;
// A long history is fitted again every few years, and not every year.
constexpr std::size_t most_fits = 60;
constexpr u64 most_backtest_draws = 1 << 16;

std::vector<double> evenly_spaced_quantiles(const pool::YearLaw& law) {
  constexpr int count = 2000;
  std::vector<double> values;
  values.reserve(count);
  for (int i = 0; i < count; ++i) values.push_back(law.quantile((i + 0.5) / count).value);
  return values;
}

struct Scores {
  std::vector<std::int64_t> years;
  std::vector<double> of_model;
  std::vector<double> of_past_years;
  std::size_t outside = 0;
  Columns columns{{"past_year"}};

  void add(int year, double outcome, const pool::YearLaw& law, std::span<const double> past) {
    years.push_back(year);
    of_model.push_back(crps_of_sample(evenly_spaced_quantiles(law), outcome));
    of_past_years.push_back(crps_of_sample(past, outcome));
    outside += law.outside_90(outcome);
    columns.put("as_if", outcome, "the pool's as-if loss cost", "fraction");
    columns.put("low", law.quantile(0.05).value, "the 5th percentile that earlier years foretold", "fraction");
    columns.put("median", law.quantile(0.5).value, "the median", "fraction");
    columns.put("high", law.quantile(0.95).value, "the 95th percentile", "fraction");
  }
};

// Over a fifth of the years outside, or a score 3% worse than drawing a past year, is worth a warning. A few years
// prove little, so the model fails only if the count is also unlikely by chance.
bool judge(const Scores& scores, Notes& notes) {
  const std::size_t years = scores.years.size();
  const bool too_many = 5 * scores.outside > years;
  if (too_many)
    notes.warn(
        "in the backtest, {} of {} years fell outside the 90% interval that earlier years gave, where about {:.0f} "
        "should",
        scores.outside, years, 0.1 * years);
  const double excess = mean_of(scores.of_model) / mean_of(scores.of_past_years) - 1;
  if (excess > 0.03)
    notes.warn(
        "in the backtest, the loss model foretold the next year {} worse, by its CRPS, than drawing a past year did",
        format_percent(excess, 0));
  return !too_many || pool::chance_of_outside(scores.outside, years) >= 0.05;
}

}  // namespace

// E|X - y| - E|X - X'| / 2, where the second term follows from the ranks.
double crps_of_sample(std::span<const double> forecast, double outcome) {
  const std::vector<double> sorted = sorted_copy(forecast);
  const double count = sorted.size();
  double score = 0;
  for (std::size_t i = 0; i < sorted.size(); ++i)
    score += std::abs(sorted[i] - outcome) / count - sorted[i] * (2.0 * i + 1 - count) / square(count);
  return score;
}

bool backtest(const LossHistory& history, const Simulation& simulation, Machine& machine, Notes& notes,
              const Progress& progress, Result& into) {
  const std::size_t years = history.years().size();
  const std::size_t held_out = years - std::min(years, fewest_training_years);
  const std::size_t step = ceil_div(held_out, most_fits);
  Scores scores;
  for (std::size_t known = fewest_training_years; known < years; known += step) {
    if (progress) progress("backtest", known - fewest_training_years, held_out);
    Notes repeated;
    std::optional<Case> model = history.fit(LossHistory::first_years(known), known, machine.pool(), repeated);
    if (!model) continue;
    const std::vector<double> as_if = history.as_if(known).pooled(pool::liabilities_of(*model));
    const std::span<const double> past(as_if.data(), known);
    const u64 draws = std::min(pool::first_year_draws(simulation, *model), most_backtest_draws);
    const pool::YearLaw law = choose_copula(*model, past, simulation, draws, machine);
    for (std::size_t year = known; year < std::min(known + step, years); ++year)
      scores.add(history.years()[year], as_if[year], law, past);
  }
  if (scores.years.empty()) {
    notes.warn("the model is not backtested: that needs a year after the {}th, and losses to fit before it",
               fewest_training_years);
    return true;
  }
  if (scores.years.size() < held_out)
    notes.warn("the backtest leaves out {} years, before which there were too few losses to fit",
               held_out - scores.years.size());
  Result& group = into.add_group("backtest");
  group.set("years", u64{scores.years.size()});
  group.set("outside", u64{scores.outside});
  group.set("crps", mean_of(scores.of_model));
  group.set("crps_of_past_years", mean_of(scores.of_past_years));
  group.add_dimension("past_year", scores.years, {}, "year");
  scores.columns.add_to(group);
  return judge(scores, notes);
}

}  // namespace granary::assess

#include "host/pool/simulation/results.hpp"

#include <algorithm>
#include <cmath>

#include "host/base/core/fail.hpp"
#include "host/base/core/words.hpp"
#include "host/base/results/columns.hpp"
#include "host/pool/simulation/fund_notes.hpp"
#include "host/pool/study/names.hpp"
#include "host/pool/study/rules.hpp"

namespace granary::pool {
namespace {

std::vector<double> percentiles() { return {0.5, 1, 5, 10, 25, 50, 75, 90, 95, 99, 99.5}; }

std::vector<double> probabilities() {
  std::vector<double> grid;
  for (int percent = 1; percent < 100; ++percent) grid.push_back(percent / 100.0);
  grid.insert(grid.end(), {0.995, 0.999});
  return grid;
}

struct ModelColumns {
  Columns totals{{"model"}};
  Columns yearly{{"model", "year"}};
  Columns fans{{"model", "year", "percentile"}};
  Columns rate_fans{{"model", "year", "percentile"}};
  Columns curves{{"model", "probability"}};
};

void put_years(const PricedOutcome& priced, ModelColumns& out) {
  for (int year = 0; year <= priced.outcome().last_year(); ++year) {
    for (const Measure& measure : measures())
      if (measure.kind == Measure::Kind::yearly || measure.kind == Measure::Kind::terms)
        put(out.yearly, measure, priced.measure(measure, year));
    for (const double percent : percentiles()) {
      const auto of = [&](const Outcome& outcome) { return outcome.surplus(year).quantile(percent / 100); };
      put(out.fans, "surplus_percentile", priced.measure(of), "percentile of the surplus", "money");
    }
  }
}

void put_rate_fan(const PricedOutcome& priced, Columns& out) {
  for (int year = 0; year <= priced.outcome().last_year(); ++year)
    for (const double percent : percentiles()) {
      const auto of = [&](const Outcome& outcome) { return outcome.rate_quantile(year, percent / 100); };
      put(out, "premium_rate_percentile", priced.measure(of), "percentile of premium over liability", "fraction");
    }
}

// The paths' own interval needs no assumption. Each end is then moved out for the error of the prices.
void put_capital_interval(const Outcome& outcome, const Measured& capital, Columns& out) {
  const Interval of_paths = outcome.capital_interval(outcome.simulation().target_survival);
  const auto reach = [&](double end) { return std::hypot(end - capital.value, normal_95 * capital.pricing_se()); };
  const bool widened = capital.pricing_se() > 0;
  out.put("capital_low", widened ? std::max(capital.value - reach(of_paths.low), 0.0) : of_paths.low,
          "lower end of the capital's 95% interval", "money");
  out.put("capital_high", widened ? capital.value + reach(of_paths.high) : of_paths.high,
          "upper end of the capital's 95% interval", "money");
}

void put_totals(const PricedOutcome& priced, const Standing& standing, ModelColumns& out) {
  for (const Measure& measure : measures())
    if (measure.kind == Measure::Kind::total) put(out.totals, measure, priced.measure(measure));
  put_capital_interval(priced.outcome(), standing.capital, out.totals);
  out.totals.put("survival_pricing_se", standing.survival.pricing_se(), "error of survival due to the pricing pass",
                 "fraction");
  out.totals.put("surplus_pricing_se", priced.measure(*find_measure("surplus_mean")).pricing_se(),
                 "error of the final surplus due to the pricing pass", "money");
  for (const double p : probabilities()) {
    put(out.curves, "capital_curve", priced.measure([&](const Outcome& outcome) { return outcome.capital(p); }),
        "initial surplus with which this share survives", "money");
    put(out.curves, "deficit_quantile",
        priced.measure([&](const Outcome& outcome) { return outcome.deficit_quantile(p); }),
        "quantile of the discounted deficit at ruin", "money");
  }
}

// Each model is set against the best survivor of its case, with which it shares its draws.
void put_gaps(std::span<const Outcome> outcomes, std::span<const Standing> standings, Columns& out) {
  const auto survival = [](const Standing& standing) { return standing.survival.value; };
  const std::size_t best = std::ranges::max_element(standings, {}, survival) - standings.begin();
  const std::vector<GroupTotal> best_groups = outcomes[best].survival_groups();
  for (std::size_t m = 0; m < standings.size(); ++m)
    put(out, "survival_gap",
        difference(standings[best].survival, standings[m].survival,
                   paired_se(best_groups, outcomes[m].survival_groups())),
        "final survival short of the best model's in the case", "fraction");
}

void add_samples(const Run& run, const std::vector<Outcome>& outcomes, Device& device, Result& result) {
  const Simulation& simulation = run.prepared.study.simulation;
  const u64 count =
      std::min<u64>(simulation.sample_paths, std::ranges::min_element(run.tallies, {}, &Tally::paths)->paths);
  if (count == 0) return;
  std::vector<double> surpluses;
  auto outcome = outcomes.begin();
  for (std::size_t index = 0; index < run.paths.size(); ++index) {
    const auto codes = record_paths(device, run.paths[index].experiment(), 0, count);
    for (std::size_t m = 0; m < run.prepared.cases[index].contracts.size(); ++m, ++outcome)
      for (int year = 0; year < simulation.years; ++year) {
        const Outcome::Surplus surplus = outcome->surplus(year);
        for (const u32 code : codes[run.paths[index].row(m, year)]) surpluses.push_back(surplus.of_code(code));
      }
  }
  result.add_index("sample", count, 1);
  result.add("sample_surplus", {"model", "year", "sample"}, std::move(surpluses), "the surplus of the first paths",
             "money");
}

void describe_settings(const Run& run, Result& result) {
  const Simulation& simulation = run.prepared.study.simulation;
  result.set("title", run.prepared.study.title);
  result.set("digest", run.digest());
  result.set("digest_version", std::int64_t{1});
  result.set("draws", run.draws());
  result.set("seed", simulation.seed);
  result.set("pricing", word_for(simulation.pricing));
  result.set("pricing_draws", simulation.pricing_draws);
  result.set("interest", simulation.interest);
  result.set("target_survival", simulation.target_survival);
  result.set("tail_level", simulation.tail_level);
  describe_recovery_test(run.prepared.study, result);
}

// The axes are made to hold every value that a path can take, so this guards against a fault in that reckoning.
void check_unclipped(const Tally& tally, Notes& notes) {
  u64 clipped = 0;
  for (u32 row = 0; row < tally.layout.rows(); ++row) clipped += tally.row(row)[1].count + tally.row(row).back().count;
  if (clipped > 0)
    notes.warn("{} values fell outside their histograms and were counted at the ends; means may be off", clipped);
}

}  // namespace

void note_thin_tails(const Simulation& simulation, u64 paths, bool with_tail_level, Notes& notes) {
  const auto check = [&](const char* key, double level, const char* figures) {
    const double tail = std::min(level, 1 - level) * (1 + 1e-9);
    if (tail * paths >= fewest_in_tail) return;
    notes.warn("{} = {} leaves {:.2g} of the {} paths in its tail, so {} {}; that takes {} paths", key, level,
               tail * paths, format_count(paths), figures,
               tail * paths < 1 ? "cannot be given" : "can be given no error",
               format_count(std::ceil(fewest_in_tail / tail)));
  };
  check("target_survival", simulation.target_survival, "the capital");
  if (with_tail_level) check("tail_level", simulation.tail_level, "VaR and TVaR");
}

void describe_recovery_test(const Study& study, Result& result) {
  if (!takes_recovery_test(study)) return;
  const RecoveryTest test = study.simulation.recovery_test.value_or(RecoveryTest{});
  Result& group = result.add_group("recovery_test");
  group.set("after_years", std::int64_t{test.after_years});
  group.set("quantile", test.quantile);
  group.set("horizon", std::int64_t{test.horizon});
  group.set("mean_years", test.mean_years);
  group.set("within_years", std::int64_t{test.within_years});
  group.set("within_share", test.within_share);
}

Result describe_run(const Run& run, Machine& machine, Notes& notes, const Progress& progress) {
  Result result("run");
  describe_settings(run, result);
  std::vector<std::string> names;
  std::vector<Standing> standings;
  ModelColumns columns;
  for_each_outcome(run, machine, progress, [&](std::size_t index, std::size_t m, const PricedOutcome& priced) {
    const Case& owner = run.prepared.study.cases[index];
    names.push_back(owner.models[m].name);
    standings.push_back({priced.measure(*find_measure("survival")), priced.measure(*find_measure("capital"))});
    columns.totals.put("case", owner.name.empty() ? std::to_string(index + 1) : owner.name,
                       "the case whose draws the model shares");
    columns.totals.put("regions", regions_of(owner, owner.models[m]).size(), "number of regions");
    columns.totals.put("paths", run.tallies[index].paths, "number of paths");
    put_totals(priced, standings.back(), columns);
    put_years(priced, columns);
    if (has_managed_model(run.prepared.study)) put_rate_fan(priced, columns.rate_fans);
    note_fund(priced, notes);
  });
  const std::vector<Outcome> outcomes = run.outcomes();
  for (std::size_t index = 0, first = 0; index < run.paths.size(); ++index) {
    const std::size_t count = run.prepared.cases[index].contracts.size();
    put_gaps(std::span(outcomes).subspan(first, count), std::span(standings).subspan(first, count), columns.totals);
    check_unclipped(run.tallies[index], notes);
    if (run.tallies[index].paths > 0)
      note_thin_tails(run.prepared.study.simulation, run.tallies[index].paths, true, notes);
    first += count;
  }
  result.add_dimension("model", names);
  result.add_index("year", run.prepared.study.simulation.years, 1);
  result.add_dimension("percentile", percentiles());
  result.add_dimension("probability", probabilities());
  for (const Columns* each : {&columns.totals, &columns.yearly, &columns.fans, &columns.rate_fans, &columns.curves})
    add_used(*each, result);
  add_samples(run, outcomes, machine.device(), result);
  describe_terms(run.prepared, result);
  describe_members(run.prepared, standings, result);
  store_prepared(run.prepared, result);
  return result;
}

}  // namespace granary::pool

#include "host/pool/simulation/results.hpp"

#include <algorithm>

#include "host/base/core/fail.hpp"
#include "host/base/results/columns.hpp"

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
  Columns curves{{"model", "probability"}};
};

void put_years(const Outcome& outcome, const Contract& contract, ModelColumns& out) {
  for (int year = 0; year <= outcome.last_year(); ++year) {
    const Outcome::Surplus surplus = outcome.surplus(year);
    out.yearly.put("survival", outcome.survival(year), "share of paths not ruined by the end of the year", "fraction");
    out.yearly.put("ruin_probability", outcome.ruin_in(year), "share of paths ruined in the year", "fraction");
    out.yearly.put("surplus_mean", surplus.mean(), "mean surplus over all paths", "money");
    out.yearly.put("surplus_sd", surplus.deviation(), "standard deviation of the surplus", "money");
    out.yearly.put("premium", contract.premium(year), "premiums, with their loading", "money");
    out.yearly.put("expected_claims", contract.expected_claims(year), "expected claims before treaties", "money");
    out.yearly.put("treaty_cost", contract.treaty_cost(year), "cost of covers and treaties", "money");
    for (const double percent : percentiles())
      out.fans.put("surplus_percentile", surplus.quantile(percent / 100), "percentile of the surplus", "money");
  }
}

void put_totals(const Outcome& outcome, const Contract& contract, const Simulation& simulation, ModelColumns& out) {
  const Interval capital = outcome.capital_interval(simulation.target_survival);
  out.totals.put("initial_surplus", contract.initial_surplus(), "initial surplus", "money");
  out.totals.put("deficit_mean", outcome.deficit_mean(), "mean deficit at ruin, discounted to the start", "money");
  out.totals.put("capital", outcome.capital(simulation.target_survival), "initial surplus for the target survival",
                 "money");
  out.totals.put("capital_low", capital.low, "lower end of the capital's 95% interval", "money");
  out.totals.put("capital_high", capital.high, "upper end of the capital's 95% interval", "money");
  out.totals.put("var", outcome.value_at_risk(simulation.tail_level), "value at risk of the first year's net loss",
                 "money");
  out.totals.put("tvar", outcome.tail_value_at_risk(simulation.tail_level), "tail value at risk of the same", "money");
  out.totals.put("survival_pricing_se", outcome.survival_pricing_se(), "error of survival due to the pricing pass",
                 "fraction");
  out.totals.put("surplus_pricing_se", outcome.surplus_pricing_se(),
                 "error of the final surplus due to the pricing pass", "money");
  for (const double p : probabilities()) {
    out.curves.put("capital_curve", outcome.capital(p), "initial surplus with which this share survives", "money");
    out.curves.put("deficit_quantile", outcome.deficit_quantile(p), "quantile of the discounted deficit at ruin",
                   "money");
  }
}

// Each model is set against the best survivor of its case, with which it shares its draws.
void put_case(const Run& run, std::size_t index, std::span<const Outcome> outcomes, ModelColumns& out) {
  const Case& owner = run.prepared.study.cases[index];
  const auto survival = [](const Outcome& outcome) { return outcome.survival(outcome.last_year()).value; };
  const auto best = std::ranges::max_element(outcomes, {}, survival);
  const std::vector<GroupTotal> best_groups = best->groups().survival;
  for (std::size_t m = 0; m < outcomes.size(); ++m) {
    const Contract& contract = run.prepared.cases[index].contracts[m];
    out.totals.put("case", owner.name.empty() ? std::to_string(index + 1) : owner.name,
                   "the case whose draws the model shares");
    out.totals.put("regions", regions_of(owner, contract.model).size(), "number of regions");
    out.totals.put("paths", run.tallies[index].paths, "number of paths");
    out.totals.put("survival_gap",
                   {survival(*best) - survival(outcomes[m]), paired_se(best_groups, outcomes[m].groups().survival)},
                   "final survival short of the best model's in the case", "fraction");
    put_totals(outcomes[m], contract, run.prepared.study.simulation, out);
    put_years(outcomes[m], contract, out);
  }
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
  result.set("pricing_draws", simulation.pricing_draws);
  result.set("interest", simulation.interest);
  result.set("target_survival", simulation.target_survival);
  result.set("tail_level", simulation.tail_level);
}

// The axes are made to hold every value that a path can take, so this guards against a fault in that reckoning.
void check_unclipped(const Tally& tally, Notes& notes) {
  u64 clipped = 0;
  for (u32 row = 0; row < tally.layout.rows(); ++row) clipped += tally.row(row)[1].count + tally.row(row).back().count;
  if (clipped > 0)
    notes.warn("{} values fell outside their histograms and were counted at the ends; means may be off", clipped);
}

}  // namespace

Run::Run(const Prepared& source) : prepared(source) {
  for (const PreparedCase& each : source.cases)
    tallies.emplace_back(paths.emplace_back(each, source.study.simulation).experiment().layout);
}

std::vector<Outcome> Run::outcomes() const {
  std::vector<Outcome> all;
  for (std::size_t index = 0; index < paths.size(); ++index)
    for (std::size_t m = 0; m < prepared.cases[index].contracts.size(); ++m)
      all.emplace_back(paths[index], tallies[index], prepared.cases[index].contracts[m], m);
  return all;
}

u64 Run::draws() const {
  u64 count = 0;
  for (std::size_t index = 0; index < paths.size(); ++index)
    count += tallies[index].paths * prepared.study.cases[index].series.size() * prepared.study.simulation.years;
  return count;
}

std::string Run::digest() const {
  Digest digest;
  digest.add(std::string("granary run 1"));
  for (std::size_t index = 0; index < paths.size(); ++index) {
    paths[index].add_prices_to(digest);
    tallies[index].add_to(digest);
    for (const Members& members : prepared.cases[index].members) digest.add(members.digest);
  }
  return digest.hex();
}

Result describe_run(const Run& run, Device& device, Notes& notes) {
  Result result("run");
  describe_settings(run, result);
  const std::vector<Outcome> outcomes = run.outcomes();
  std::vector<std::string> names;
  ModelColumns columns;
  for (std::size_t index = 0; index < run.paths.size(); ++index) {
    const std::vector<Model>& models = run.prepared.study.cases[index].models;
    put_case(run, index, std::span(outcomes).subspan(names.size(), models.size()), columns);
    for (const Model& model : models) names.push_back(model.name);
    check_unclipped(run.tallies[index], notes);
  }
  result.add_dimension("model", names);
  result.add_index("year", run.prepared.study.simulation.years, 1);
  result.add_dimension("percentile", percentiles());
  result.add_dimension("probability", probabilities());
  for (const Columns* each : {&columns.totals, &columns.yearly, &columns.fans, &columns.curves}) each->add_to(result);
  add_samples(run, outcomes, device, result);
  describe_terms(run.prepared, result);
  describe_members(run, result);
  store_prepared(run.prepared, result);
  return result;
}

}  // namespace granary::pool

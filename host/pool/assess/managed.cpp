#include "host/pool/assess/managed.hpp"

#include <cmath>

#include "host/base/core/progress.hpp"
#include "host/base/core/words.hpp"
#include "host/pool/simulation/results.hpp"
#include "host/pool/study/rules.hpp"

namespace granary::assess {
namespace {

// The fund that regions share, or else the largest region's.
std::size_t main_fund(const Findings& findings) {
  const Design& design = findings.recommended;
  if (design.shared_fund) return *design.shared_fund;
  const auto claims = [&](std::size_t fund) { return findings.contracts()[fund].expected_claims(0); };
  return std::ranges::max(design.own_funds, {}, claims);
}

// It steers the surplus back to the capital that the fund starts with, to the nearest tenth of its expected claims.
SurplusLoad default_load(double capital, double expected_claims) {
  const double target = expected_claims > 0 ? std::round(10 * capital / expected_claims) / 10 : 0;
  return {.target = target, .years = 15, .min = -0.15, .max = 0.35};
}

std::string rules_in_keys(const Model& model) {
  std::vector<std::string> keys;
  if (model.loading != 0) keys.push_back("loading = " + toml_number(model.loading));
  for (const auto& [key, value] : written_rules(model)) keys.push_back(fmt::format("{} = {}", key, value));
  return join(keys);
}

}  // namespace

void describe_managed(const Findings& findings, const Model& stated, Machine& machine, const Progress& progress,
                      Digest& digest, Result& into) {
  const std::size_t fund = main_fund(findings);
  const pool::Contract& contract = findings.contracts()[fund];
  Study study = study_of(findings.book, {&fund, 1}, findings.capitals.by_fund(), findings.contracts());
  Model passive = study.cases[0].models[0];
  Model managed = passive;
  managed.name += ", managed";
  managed.loading = stated.loading;
  rules_of(managed) = rules_of(stated);
  if (!managed.surplus_load) managed.surplus_load = default_load(passive.initial_surplus, contract.priced_claims(0));
  // A rule that changes nothing, so that the passive fund gets its premium's rate and value too.
  passive.borrowing_rate = study.simulation.interest;

  study.cases[0].models = {passive, managed};
  Notes repeated;
  const pool::Prepared prepared =
      pool::prepare(study, machine, repeated, progress_as(progress, "the managed fund", 0, 2));
  pool::Run run(prepared);
  run.tallies[0] = simulate(machine, run.paths[0].experiment(), study.simulation.paths,
                            progress_as(progress, "the managed fund", 1, 2));
  Columns columns({"model"});
  pool::for_each_outcome(run, machine, progress, [&](std::size_t, std::size_t, const pool::PricedOutcome& priced) {
    for (const pool::Measure& measure : pool::measures(pool::side_by_side | pool::for_members | pool::for_recovery))
      pool::put(columns, measure, priced.measure(measure));
  });
  digest.add(run.digest());

  Result& group = into.add_group("managed");
  group.add_dimension("model", std::vector<std::string>{"passive", "managed"});
  pool::add_used(columns, group);
  pool::describe_recovery_test(study, group);
  group.set("fund", passive.name);
  group.set("rules", rules_in_keys(managed));
  group.set("initial_surplus", passive.initial_surplus);
  group.set("target_survival", study.simulation.target_survival);
  study.cases[0].models[0].borrowing_rate.reset();
  group.set("study", to_toml(study));
}

}  // namespace granary::assess

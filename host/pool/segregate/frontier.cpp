#include "host/pool/segregate/frontier.hpp"

#include <algorithm>
#include <cmath>

#include "host/base/core/fail.hpp"
#include "host/base/core/words.hpp"
#include "host/base/results/columns.hpp"
#include "host/pool/runs/run.hpp"
#include "host/pool/simulation/last_year.hpp"
#include "host/pool/simulation/measures.hpp"

namespace granary::segregate {
namespace {

// Lighter than a single run's, since there are two cases at every share.
constexpr std::uint64_t frontier_paths = 20'000;
constexpr std::uint64_t frontier_pricing_draws = 1 << 19;

std::vector<std::string> frontier_models() { return {"A", "B", "C", "AA", "BB", "CC"}; }

Study study_of(const history::History& history, const history::Split& split, const FrontierOptions& frontier,
               Notes& notes) {
  // What is assumed for models 1 to 3 does not bear on the frontier.
  Notes relevant([&](const Note& note) {
    if (!note.text.starts_with("models 1") && !note.text.starts_with("models 3") && !note.text.starts_with("model 3"))
      notes.add(note);
  });
  Study study = history::Derivation(history, {}, split, frontier.fitting, relevant).study();
  study.cases.erase(study.cases.begin(), study.cases.end() - 2);
  study.simulation.paths = frontier_paths;
  study.simulation.pricing_draws = frontier_pricing_draws;
  return frontier.adjust ? frontier.adjust(study) : study;
}

void put_models(const Result& run, Columns& out) {
  const auto& names = run.values<std::string>("model");
  for (const std::string& name : frontier_models()) {
    const auto index = static_cast<std::size_t>(std::ranges::find(names, name) - names.begin());
    const pool::LastYear model(run, index);
    const bool ran = index < names.size();
    const auto copy = [&](const std::string& array, std::string_view description, std::string_view units) {
      if (model.has(array)) out.put(array, ran ? model[array] : absent, description, units);
    };
    for (const pool::Measure& measure : pool::measures(pool::Shown::side_by_side)) {
      copy(measure.name, measure.description, measure.units);
      copy(measure.name + std::string("_se"), "Monte Carlo standard error", measure.units);
      copy(measure.name + std::string("_total_se"), "standard error, with that of simulated prices", measure.units);
    }
    copy("survival_pricing_se", "error of survival due to the pricing pass", "fraction");
  }
}

}  // namespace

void trace_frontier(const history::History& history, Options options, const FrontierOptions& frontier, Machine& machine,
                    Notes& notes, const Progress& progress, Result& result) {
  options.holdout = 0;
  options.nearest_share = true;
  std::vector<double> shares = frontier.shares;
  std::ranges::sort(shares);
  shares.erase(std::ranges::unique(shares).begin(), shares.end());
  Result& group = result.add_group("frontier");
  Columns points({"target_share"});
  Columns models({"target_share", "model"});
  for (std::size_t point = 0; point < shares.size(); ++point) {
    if (progress) progress("frontier", point, shares.size());
    options.share = shares[point];
    Notes own([&](const Note& note) {
      notes.add(
          {note.warning, note.warning ? fmt::format("at a share of {}: {}", shares[point], note.text) : note.text});
    });
    const Segregation made = segregate(history, options, machine, own);
    const Study study = study_of(history, made.split(), frontier, own);
    const Result run = batch::run_in_process(study, machine, own);
    points.put("retained_share", made.chosen().share, "the share that the split retains", "fraction");
    points.put("variance", made.chosen().variance, "its variance over all years");
    points.put("lower_bound", made.lower_bound(), "the proven bound on that variance");
    points.put("digest", run.text("digest"), "the digest of its simulation");
    put_models(run, models);
    group.set("paths", static_cast<std::uint64_t>(run.numbers("paths").front()));
    group.set("years", static_cast<std::uint64_t>(study.simulation.years));
  }
  group.add_dimension("target_share", shares, "the retained share asked for", "fraction");
  group.add_dimension("model", frontier_models());
  points.add_to(group);
  models.add_to(group);
}

}  // namespace granary::segregate

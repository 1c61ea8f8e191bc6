#include "host/pool/optimize/loading.hpp"

#include <algorithm>
#include <cmath>

#include "host/base/core/progress.hpp"
#include "host/base/core/words.hpp"
#include "host/pool/optimize/trial.hpp"
#include "host/pool/simulation/fund_notes.hpp"
#include "host/pool/study/rules.hpp"

namespace granary::optimize {
namespace {

// Loadings are searched in basis points.
constexpr double points_per_unit = 10'000;
constexpr int lowest_loading = -9'000;
constexpr int highest_loading = 100'000;
// The slope of survival, which turns its error into the loading's, is taken this far either side.
constexpr int slope_step = 200;

// Runs one model at several loadings, always on the same draws.
class LoadingTrials {
 public:
  LoadingTrials(Study alone, batch::RankGroup& ranks, Notes& notes)
      : ranks_(ranks), priced_(pool::prepare(std::move(alone), ranks.machine(), notes, ranks.progress())) {}

  std::unique_ptr<batch::StoredJob> run(const std::vector<int>& loadings) {
    auto done = ranks_.run(with_loadings(loadings), progress_as(ranks_.progress(), "loadings"));
    digest_.add(done->job.run.digest());
    draws_ += done->job.run.draws();
    return done;
  }

  // The position of the first of these rising loadings that meets the target; their number if none does.
  std::size_t first_enough(const std::vector<int>& loadings) {
    const auto done = run(loadings);
    std::size_t position = 0;
    for (const pool::Outcome& outcome : done->job.run.outcomes()) {
      if (outcome.survival(outcome.last_year()).value >= priced_.study.simulation.target_survival) break;
      ++position;
    }
    return position;
  }

  [[nodiscard]] std::string digest() const { return digest_.hex(); }
  [[nodiscard]] u64 draws() const { return draws_; }

 private:
  // A treaty on a loss ratio changes with the premium, and is priced afresh. The others keep their prices.
  pool::Prepared with_loadings(const std::vector<int>& loadings) {
    pool::Prepared varied = priced_;
    std::vector<Model>& models = varied.study.cases[0].models;
    std::vector<pool::Contract>& contracts = varied.cases[0].contracts;
    contracts.resize(loadings.size(), priced_.cases[0].contracts[0]);
    models.clear();
    for (std::size_t i = 0; i < loadings.size(); ++i) {
      Model& model = contracts[i].model;
      model.loading = loadings[i] / points_per_unit;
      if (i > 0) model.name += fmt::format(" at a loading of {}", model.loading);
      models.push_back(model);
    }
    const auto on_premium = [](const Treaty& treaty) { return traits_of(treaty.type).on_premium; };
    if (std::ranges::none_of(models[0].treaties, on_premium)) return varied;
    Notes repeated;
    return pool::prepare(varied.study, ranks_.machine(), repeated, ranks_.progress());
  }

  batch::RankGroup& ranks_;
  pool::Prepared priced_;
  Digest digest_;
  u64 draws_ = 0;
};

// A first round brackets the loading, and each further round cuts the bracket in four.
std::optional<int> search_loading(LoadingTrials& trials) {
  std::vector<int> tried{lowest_loading, -2'500, 0, 2'500, 5'000, 10'000, 25'000, highest_loading};
  std::optional<int> too_low;
  std::optional<int> enough;
  while (!tried.empty()) {
    const std::size_t first = trials.first_enough(tried);
    if (first > 0) too_low = tried[first - 1];
    if (first < tried.size()) enough = tried[first];
    if (!too_low || !enough) break;
    tried.clear();
    for (int quarter = 1; quarter < 4; ++quarter) {
      const int loading = *too_low + (*enough - *too_low) * quarter / 4;
      if (loading > (tried.empty() ? *too_low : tried.back())) tried.push_back(loading);
    }
  }
  return enough;
}

pool::Measured with_loading_error(double loading, const pool::Measured& survival, double slope) {
  pool::Measured measured{loading, survival.se > 0 ? absent : 0};
  if (!(slope > 0)) return measured;
  measured.se = survival.se / slope;
  measured.add_pricing(survival.pricing, -1 / slope);
  return measured;
}

// Where no loading is enough, the figures are those of the highest that was tried.
void put_least_loading(const Model& model, LoadingTrials& trials, Machine& machine, Columns& out, Notes& notes) {
  const std::optional<int> least = search_loading(trials);
  const int shown = least.value_or(highest_loading);
  const auto beside = trials.run({shown - slope_step, shown + slope_step});
  const std::vector<pool::Outcome> sides = beside->job.run.outcomes();
  const int last_year = sides[0].last_year();
  const double rise = sides[1].survival(last_year).value - sides[0].survival(last_year).value;
  const auto done = trials.run({shown});
  pool::for_each_outcome(done->job.run, machine, {}, [&](std::size_t, std::size_t, const pool::PricedOutcome& found) {
    const pool::Measured survival = found.measure(*pool::find_measure("survival"));
    pool::Measured loading =
        with_loading_error(shown / points_per_unit, survival, rise * points_per_unit / (2 * slope_step));
    if (shown == lowest_loading) loading = {loading.value};
    pool::put(out, "loading", least ? loading : pool::Measured{}, "the least loading that meets the target",
              "fraction");
    out.put("stated_loading", model.loading, "the loading in the study", "fraction");
    for (const pool::Measure& measure : pool::measures(pool::side_by_side | pool::for_members | pool::for_recovery))
      pool::put(out, measure, found.measure(measure));
    pool::note_fund(found, notes);
    if (!least)
      notes.warn(
          "model '{}': no loading up to {} meets the target. Its figures are those at that loading, where {} survive",
          model.name, format_percent(shown / points_per_unit, 0), format_percent(survival.value));
  });
  if (shown == lowest_loading)
    notes.warn("model '{}' meets the target even at a loading of {}, the lowest that is tried", model.name,
               format_percent(shown / points_per_unit, 0));
}

// Every loading must see the same paths, so a target precision becomes the number of paths that meets it.
Simulation with_fixed_paths(Simulation simulation) {
  if (!simulation.survival_se) return simulation;
  const double variance = simulation.target_survival * (1 - simulation.target_survival);
  simulation.paths = std::min(simulation.paths, static_cast<u64>(variance / square(*simulation.survival_se)) + 1);
  simulation.survival_se.reset();
  return simulation;
}

}  // namespace

Result least_loadings(const Study& study, const std::vector<std::string>& models, batch::RankGroup& ranks,
                      Notes& notes) {
  for (const std::string& name : models) require_model(study, name);
  Simulation simulation = with_fixed_paths(study.simulation);
  if (takes_recovery_test(study)) simulation.recovery_test = simulation.recovery_test.value_or(RecoveryTest{});
  std::vector<std::string> names;
  Columns columns({"model"});
  Digest digest;
  u64 draws = 0;
  for (const Case& owner : study.cases)
    for (const Model& model : owner.models) {
      if (!models.empty() && std::ranges::count(models, model.name) == 0) continue;
      Study alone{study.title, simulation, {owner}};
      alone.cases[0].models = {model};
      alone.cases[0].models[0].allocate = false;
      LoadingTrials trials(std::move(alone), ranks, notes);
      put_least_loading(model, trials, ranks.machine(), columns, notes);
      names.push_back(model.name);
      digest.add(trials.digest());
      draws += trials.draws();
    }
  pool::note_thin_tails(simulation, simulation.paths, false, notes);
  Result result("loading");
  result.add_dimension("model", names);
  pool::add_used(columns, result);
  pool::describe_recovery_test(study, result);
  result.set("title", study.title);
  result.set("study", to_toml(study));
  result.set("digest", digest.hex());
  result.set("seed", simulation.seed);
  result.set("paths", simulation.paths);
  result.set("draws", draws);
  result.set("target_survival", simulation.target_survival);
  return result;
}

}  // namespace granary::optimize

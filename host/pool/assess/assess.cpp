#include "host/pool/assess/assess.hpp"

#include <cmath>

#include "host/base/core/fail.hpp"
#include "host/base/core/progress.hpp"
#include "host/base/core/words.hpp"
#include "host/pool/assess/backtest.hpp"
#include "host/pool/assess/findings.hpp"
#include "host/pool/assess/managed.hpp"
#include "host/pool/assess/past_years.hpp"
#include "host/pool/assess/sensitivity.hpp"
#include "host/pool/first_year/submission.hpp"
#include "host/pool/simulation/results.hpp"
#include "host/pool/study/read.hpp"

namespace granary::assess {
namespace {

// What an assessment runs unless it is told otherwise.
struct Effort {
  u64 paths;
  int resamples;
};

// Capitals to about 0.3%, which is far inside the doubt about the fit.
constexpr Effort usual_effort{200'000, 100};
// Capitals to about 1%, so that thousands of regions take minutes and not an hour.
constexpr Effort effort_for_large_books{30'000, 20};
constexpr std::size_t large_book_series = 1000;

bool is_large(const Case& model) { return model.series.size() > large_book_series; }
Effort effort_for(const Case& model) { return is_large(model) ? effort_for_large_books : usual_effort; }

void note_lighter_effort(const Study& losses, const Settings& settings, Notes& notes) {
  if (!is_large(losses.cases[0])) return;
  const std::string series = format_count(losses.cases[0].series.size());
  if (losses.simulation.paths == effort_for_large_books.paths)
    notes.inform("a book of {} series is large, so it takes {} paths; --paths gives more", series,
                 format_count(effort_for_large_books.paths));
  if (!settings.resamples)
    notes.inform("a book of {} series is large, so it takes {} refits; --resamples gives more", series,
                 effort_for_large_books.resamples);
}

constexpr u64 most_charted_paths = 50'000;

Study adjusted(Case model, const LossHistory& history, const Settings& settings) {
  model.models = {{.name = "pool"}};
  const Simulation simulation{.paths = effort_for(model).paths,
                              .pricing_draws = default_sobol_draws,
                              .target_survival = settings.survival,
                              .pricing = Pricing::sobol};
  const std::string title =
      fmt::format("Assessment of the loss history of {} to {}", history.years().front(), history.years().back());
  const Study fitted{title, simulation, {std::move(model)}};
  return settings.adjust ? settings.adjust(fitted) : fitted;
}

void check_simulation(const Simulation& simulation) {
  if (simulation.survival_se) reject("simulation.survival_se does not apply to an assessment; give --paths");
  const double tail = std::min(simulation.target_survival, 1 - simulation.target_survival) * (1 + 1e-9);
  if (tail * simulation.paths < pool::fewest_in_tail)
    reject("--paths: the capital for a survival of {} needs {} paths at least, not {}", simulation.target_survival,
           format_count(std::ceil(pool::fewest_in_tail / tail)), format_count(simulation.paths));
}

// The model of all the years. The copula is chosen before the user's changes, which may then replace it.
Study fit_losses(const LossHistory& history, const Settings& settings, Machine& machine, Notes& notes) {
  const std::size_t years = history.years().size();
  std::optional<Case> model = history.fit(LossHistory::first_years(years), years, machine.pool(), notes);
  if (!model)
    reject("no distribution can be fitted to the pool's loss costs: too few of its {} years have distinct losses",
           years);
  const Simulation simulation = for_choosing(adjusted(*model, history, settings).simulation);
  check_simulation(simulation);
  choose_copula(*model, history.as_if(years).pooled(pool::liabilities_of(*model)), simulation,
                pool::first_year_draws(simulation, *model), machine);
  if (model->dependence.copula == Copula::t)
    notes.inform(
        "a Gaussian copula makes the worst year too rare, so the model takes a t copula with {} degrees of freedom",
        model->dependence.df);
  return adjusted(*model, history, settings);
}

// Returns whether the history supports the model.
bool check_losses(const Study& losses, const history::AsIf& as_if, Machine& machine, Notes& notes, Digest& digest,
                  Result& result) {
  const Case& model = losses.cases[0];
  const pool::YearLaw law =
      pool::pool_law(model, losses.simulation, pool::first_year_draws(losses.simulation, model), machine, &digest);
  const pool::Check check(law, as_if.years, as_if.pooled(pool::liabilities_of(model)), as_if.weights);
  check.warn("the loss model", notes);
  const auto note_gap = [&](const char* what, double modelled, double observed, double tolerance) {
    if (check.rejected() || std::abs(modelled / observed - 1) <= tolerance) return;
    notes.warn("the loss model's {} is {}, against {} in the history; compare the capitals from past years alone", what,
               format_percent(modelled), format_percent(observed));
  };
  note_gap("deviation", check.model_sd, check.history_sd, 0.2);
  note_gap("mean loss cost", check.model_mean, check.history_mean, 0.1);
  pool::store_checks({"the loss model"}, {check}, result);
  return !check.rejected();
}

// The funds that regions share, each starting with its capital, as the result of a run.
Result run_shared_funds(const Findings& findings, const history::AsIf& as_if, Machine& machine,
                        const Progress& progress) {
  std::vector<std::size_t> shared;
  for (const Design& design : findings.book.designs)
    if (design.shared_fund) shared.push_back(*design.shared_fund);
  Study study = study_of(findings.book, shared, findings.capitals.by_fund(), findings.contracts());
  study.simulation.paths = std::min(study.simulation.paths, most_charted_paths);
  Notes repeated;
  const pool::Prepared prepared =
      pool::prepare(study, machine, repeated, progress_as(progress, "the pools' paths", 0, 2));
  pool::Run run(prepared);
  run.tallies[0] = simulate(machine, run.paths[0].experiment(), study.simulation.paths,
                            progress_as(progress, "the pools' paths", 1, 2));
  Result funds = pool::describe_run(run, machine, repeated, progress);
  pool::describe_submission(prepared, {as_if}, machine, progress, funds);
  return funds;
}

// The recommended design's funds; or, if one study cannot hold them all, the largest.
std::vector<std::size_t> funds_to_write(const Findings& findings, Notes& notes) {
  std::vector<std::size_t> funds = findings.recommended.funds();
  if (funds.size() <= most_models) return funds;
  notes.warn(
      "a study holds {} models at most, so the one that is written has only the largest of the design's {} funds",
      format_count(most_models), format_count(funds.size()));
  std::ranges::stable_sort(funds, std::greater(),
                           [&](std::size_t fund) { return findings.contracts()[fund].expected_claims(0); });
  funds.resize(most_models);
  return funds;
}

// All but the prepared tables, which the stored study gives again.
void copy_into(const Result& from, Result& group) {
  for (const char* name : {"title", "digest", "seed", "interest", "target_survival", "tail_level"})
    group.set(name, from.attribute(name));
  for (const Array& array : from.arrays())
    group.add(array.name, array.dimensions, array.values, array.description, array.units);
  for (const Result& inner : from.groups())
    if (inner.name() != "prepared") group.add_group(inner.name()) = inner;
}

void describe_settings(const Findings& findings, const Study& chosen, Result& result) {
  const Simulation& simulation = findings.prepared.study.simulation;
  const pool::Contract& pool = findings.contracts()[*findings.design("pool").shared_fund];
  double first = 0;
  double last = 0;
  for (const pool::Position& position : pool.positions) {
    first += position.liability;
    last += position.liability_in(simulation.years - 1);
  }
  result.set("title", chosen.title);
  result.set("study", to_toml(chosen));
  result.set("recommended", findings.recommended.name);
  result.set("seed", simulation.seed);
  result.set("paths", simulation.paths);
  result.set("years", std::int64_t{simulation.years});
  result.set("interest", simulation.interest);
  result.set("target_survival", simulation.target_survival);
  result.set("cost_of_capital", findings.settings.prices.cost_of_capital);
  result.set("liability", first);
  result.set("final_liability", last);
  result.set("expected_claims", pool.expected_claims(0));
  if (findings.settings.capital) result.set("given_capital", *findings.settings.capital);
}

}  // namespace

Assessment assess(const LossHistory& history, const Settings& settings, Machine& machine, Notes& notes,
                  const Progress& progress) {
  const std::size_t years = history.years().size();
  const history::AsIf as_if = history.as_if(years);
  const Study losses = fit_losses(history, settings, machine, notes);
  const int resamples = settings.resamples.value_or(effort_for(losses.cases[0]).resamples);
  note_lighter_effort(losses, settings, notes);
  Result result("assess");
  Digest digest;
  digest.add(std::string("granary assess 1"));
  bool supported = check_losses(losses, as_if, machine, notes, digest, result);
  if (settings.backtest) supported &= backtest(history, losses.simulation, machine, notes, progress, result);

  const Book book = make_book(losses, settings.prices, machine, notes, progress);
  const pool::Prepared prepared{book.study, {prepare_funds(book.study, pool::PriceErrors::wanted, machine, progress)}};
  const Capitals capitals(prepared.cases[0], prepared.study.simulation, machine, progress, digest);
  const Findings findings{settings, book, prepared, capitals};

  // A refit keeps the kind of copula, which one year more or less would otherwise switch.
  const auto refit = [&](std::span<const std::size_t> chosen) -> std::optional<Case> {
    Notes repeated;
    std::optional<Case> model = history.fit(chosen, years, machine.pool(), repeated);
    if (!model) return std::nullopt;
    Dependence dependence = losses.cases[0].dependence;
    if (!dependence.scores.empty()) dependence.scores = model->dependence.scores;
    Case changed = adjusted(std::move(*model), history, settings).cases[0];
    changed.dependence = std::move(dependence);
    return changed;
  };
  const Refits refits = refit_book(book, prepared, capitals.by_fund(), {resamples, years, refit},
                                   settings.prices.cost_of_capital, machine, notes, progress, digest);

  const Study chosen = study_of(book, funds_to_write(findings, notes), capitals.by_fund(), findings.contracts());
  describe_settings(findings, chosen, result);
  describe_designs(findings, refits,
                   capitals_from_past_years(prepared.cases[0], as_if, losses.simulation, machine.pool()), result);
  describe_retentions(findings, result);
  describe_members(findings, machine, progress, result);
  const history::TimePattern pattern(as_if.years, as_if.pooled(pool::liabilities_of(losses.cases[0])));
  pattern.store(result);
  if (settings.tornado) describe_sensitivity(findings, history, pattern, machine, notes, progress, digest, result);
  const Result funds = run_shared_funds(findings, as_if, machine, progress);
  copy_into(funds, result.add_group("funds"));
  describe_managed(findings, losses.cases[0].models[0], machine, progress, digest, result);
  result.set("supported", std::int64_t{supported});
  result.set("digest", digest.add(funds.text("digest")).hex());
  return {std::move(result), chosen};
}

}  // namespace granary::assess

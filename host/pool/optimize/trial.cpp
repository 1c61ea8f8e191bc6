#include "host/pool/optimize/trial.hpp"

#include <algorithm>

#include "host/base/core/fail.hpp"
#include "host/base/core/progress.hpp"
#include "host/base/core/words.hpp"
#include "host/pool/simulation/one_year.hpp"
#include "host/pool/study/names.hpp"
#include "host/pool/study/read.hpp"
#include "host/pool/study/scope.hpp"

namespace granary::optimize {
namespace {

// Each model's histograms take a few megabytes.
constexpr std::size_t designs_per_run = 128;
// For a model that has no cover of its own. It is that of the cover on all series in the nine models.
constexpr double added_cover_brokerage = 0.25;

bool is_cover(const Treaty& treaty) { return traits_of(treaty.type).has_layer; }

std::pair<const Case*, const Model*> choose_model(const Study& study, const std::string& name) {
  if (!name.empty()) require_model(study, name);
  for (const Case& owner : study.cases)
    for (const Model& model : owner.models)
      if (name.empty() ? std::ranges::any_of(model.treaties, is_cover) : model.name == name) return {&owner, &model};
  return {study.cases.data(), study.cases.front().models.data()};
}

}  // namespace

void require_model(const Study& study, const std::string& name) {
  const std::vector<std::string> names = model_names(study);
  if (std::ranges::count(names, name) == 0)
    reject("--model: the study has no model '{}'; it has {}", name, join(names, 20));
}

Candidate make_candidate(const Study& study, const std::string& model, const CoverTerms& terms, Notes& notes) {
  const auto [owner, chosen] = choose_model(study, model);
  Candidate candidate{absent, {study.title, study.simulation, {*owner}}};
  candidate.study.simulation.survival_se.reset();
  candidate.study.cases[0].models = {*chosen};
  Model& designed = candidate.study.cases[0].models[0];
  designed.allocate = false;
  std::vector<Treaty>& treaties = designed.treaties;
  const auto last = std::find_if(treaties.rbegin(), treaties.rend(), is_cover);
  if (last != treaties.rend()) {
    std::rotate(last.base() - 1, last.base(), treaties.end());
  } else {
    const int order = treaties.empty() ? 1 : std::ranges::max(treaties, {}, &Treaty::order).order + 1;
    treaties.push_back({.order = order, .brokerage = added_cover_brokerage});
  }
  Treaty& cover = treaties.back();
  if (terms.subject && cover.type == TreatyType::stop_loss)
    reject("--subject: the cover of model '{}' is a stop loss, which is always on claims", designed.name);
  if (cover.rate_on_line)
    reject(
        "the cover of model '{}' has a rate_on_line, which is a quote for that one layer; price it by brokerage, "
        "sd_load or wang for a search",
        designed.name);
  cover.subject = terms.subject.value_or(cover.subject);
  cover.brokerage = terms.brokerage.value_or(cover.brokerage);
  if (terms.sd_load || terms.wang) std::tie(cover.sd_load, cover.wang) = std::tie(terms.sd_load, terms.wang);
  cover.minimum_rate_on_line = terms.minimum_rate_on_line.value_or(cover.minimum_rate_on_line);
  cover.layer = {1, 0};  // Each design has its own.
  cover.share = 1;
  Notes repeated;
  candidate.study = read_study(settings_of(candidate.study, "the study to optimise"), repeated);
  const Treaty& read = candidate.study.cases[0].models[0].treaties.back();
  notes.inform("designing a {} on {} for model {}, at a brokerage of {}", word_for(read.type), word_for(read.subject),
               chosen->name, format_percent(read.brokerage, 0));
  return candidate;
}

Study study_of(const Candidate& candidate, std::span<const Design> designs) {
  Study study = candidate.study;
  std::vector<Model>& models = study.cases[0].models;
  models.assign(designs.size(), candidate.study.cases[0].models[0]);
  for (std::size_t i = 0; i < designs.size(); ++i) {
    models[i].treaties.back().layer = {designs[i].width, designs[i].attachment};
    models[i].treaties.back().share = designs[i].placed_share;
    if (designs[i].placed_share == 0) models[i].treaties.pop_back();
    if (designs.size() > 1) models[i].name = fmt::format("design {}", i + 1);
  }
  return study;
}

std::vector<Trial> Trials::run(const Candidate& candidate, std::span<const Design> designs, double most_cost) {
  if (designs.empty()) return {};
  Notes own;
  const pool::Prepared priced = pool::prepare(study_of(candidate, designs), ranks_.machine(), own, ranks_.progress());
  if (designs.size() == 1)
    for (const Note& note : own.all()) notes_.add(note);
  const std::vector<pool::Contract>& contracts = priced.cases[0].contracts;
  const auto cost = [](const pool::Contract& contract) {
    return contract.treaty_cost(0) - contract.expected_recovery(0);
  };
  std::vector<Trial> trials;
  for (std::size_t next = 0; next < designs.size();) {
    pool::Prepared part{candidate.study, {{priced.cases[0].losses}}};
    part.study.cases[0].models.clear();
    const std::size_t first = trials.size();
    for (; next < designs.size() && trials.size() < first + designs_per_run; ++next) {
      if (cost(contracts[next]) > most_cost) continue;
      part.study.cases[0].models.push_back(contracts[next].model);
      part.cases[0].contracts.push_back(contracts[next]);
      trials.push_back({designs[next]});
    }
    if (trials.size() == first) break;
    const auto done = ranks_.run(std::move(part), progress_as(ranks_.progress(), "designs", next - 1, designs.size()));
    const auto measure_design = [&](std::size_t, std::size_t m, const pool::PricedOutcome& found) {
      Trial& trial = trials[first + m];
      trial.cost = found.measure([&](const pool::Outcome& outcome) { return Estimate{cost(outcome.contract()), 0}; });
      for (const pool::Measure& measure : pool::measures(pool::Shown::side_by_side))
        trial.figures[measure.name] = found.measure(measure);
    };
    pool::for_each_outcome(done->job.run, ranks_.machine(), {}, measure_design, pool::Recording::ends);
    digest_.add(done->job.run.digest());
    draws_ += done->job.run.draws();
    if (ranks_.progress()) ranks_.progress()("designs", next, designs.size());
  }
  return trials;
}

// The cover is made to take the whole subject, so that its expected recovery is the subject's mean.
std::vector<double> Trials::subject_quantiles(const Candidate& candidate, const std::vector<double>& probabilities,
                                              u64 most_draws) {
  Study study = candidate.study;
  study.simulation.years = 1;
  study.simulation.pricing_draws = std::min(study.simulation.pricing_draws, most_draws);
  Treaty& cover = study.cases[0].models[0].treaties.back();
  cover.layer = {unlimited, 0};
  cover.sd_load = cover.wang = std::nullopt;
  cover.minimum_rate_on_line = 0;
  const pool::Prepared priced = pool::prepare(study, ranks_.machine(), notes_);
  const pool::Contract& contract = priced.cases[0].contracts[0];
  const auto treaty = std::find_if(contract.treaties.rbegin(), contract.treaties.rend(),
                                   [&](const auto& each) { return each.terms.order == cover.order; });
  pool::OneYear pass(priced.cases[0].losses);
  const u32 slot = pool::ContractSlots(pass.program(), contract, 0, 1, 1 / treaty->base[0])
                       .subject(contract.treaties.rend() - treaty - 1);
  const u32 row = pass.plain_row(slot, treaty->years[0].recovery, treaty->years[0].recovery / 16);
  const Histogram draws =
      pass.simulate(ranks_.machine(), study.simulation, pool::Purpose::pricing, true).histogram(row);
  std::vector<double> quantiles;
  quantiles.reserve(probabilities.size());
  for (const double p : probabilities) quantiles.push_back(std::max(pass.centre(row) + draws.quantile(p).value, 0.0));
  return quantiles;
}

}  // namespace granary::optimize

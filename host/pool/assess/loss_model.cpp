#include "host/pool/assess/loss_model.hpp"

#include <cmath>
#include <numeric>

#include "host/base/core/fail.hpp"
#include "host/base/core/words.hpp"
#include "host/base/stats/describe.hpp"
#include "host/base/stats/ranks.hpp"
#include "host/base/stats/special.hpp"
#include "host/pool/history/on_level.hpp"
#include "host/pool/study/read.hpp"
#include "host/pool/study/scores.hpp"

namespace granary::assess {
namespace {

using history::tidy;

std::vector<double> in_years(const std::vector<double>& values, std::span<const std::size_t> years) {
  std::vector<double> chosen;
  chosen.reserve(years.size());
  for (const std::size_t year : years) chosen.push_back(values[year]);
  return chosen;
}

// To five decimals, which keep a study short and hide the last bits, in which C libraries differ.
std::vector<double> normal_scores(const std::vector<double>& values) {
  std::vector<double> scores = pseudo_observations(values);
  for (double& score : scores) score = std::round(normal_quantile(score) * 1e5) / 1e5;
  return scores;
}

// Ranks that count each year by its weight. Scaling a year's score by the root of its weight then makes the columns'
// correlations the weighted ones.
std::vector<double> weighted_scores(const std::vector<double>& values, const std::vector<double>& weights) {
  if (weights.empty()) return normal_scores(values);
  const double mean_weight = mean_of(weights);
  std::vector<double> scores(values.size());
  for (std::size_t i = 0; i < values.size() && mean_weight > 0; ++i) {
    double rank = 0.5;
    for (std::size_t j = 0; j < values.size(); ++j)
      rank += weights[j] / mean_weight * (values[j] < values[i] ? 1 : values[j] == values[i] ? 0.5 : 0);
    scores[i] =
        std::round(normal_quantile(rank / (values.size() + 1)) * std::sqrt(weights[i] / mean_weight) * 1e5) / 1e5;
  }
  return scores;
}

// A constant column takes the pool's scores: any other filling would invent diversification.
std::vector<std::vector<double>> scores_of(const history::AsIf& as_if, std::span<const std::size_t> years,
                                           const std::vector<double>& liabilities) {
  const std::vector<double> pooled = in_years(as_if.pooled(liabilities), years);
  const std::vector<double> weights = as_if.weights.empty() ? as_if.weights : in_years(as_if.weights, years);
  const auto varies = [&](const std::vector<double>& values) {
    return count_distinct(history::repeated_values(values, weights)) > 1;
  };
  if (!varies(pooled)) return {};
  std::vector<std::vector<double>> rows(years.size());
  std::vector<double> column(years.size());
  for (std::size_t series = 0; series < liabilities.size(); ++series) {
    for (std::size_t i = 0; i < years.size(); ++i) column[i] = as_if.loss_costs[years[i]][series];
    for (std::size_t i = 0; const double score : weighted_scores(varies(column) ? column : pooled, weights))
      rows[i++].push_back(score);
  }
  return rows;
}

// A region's two groups grow alike, so that its mix of crops stays the last year's. One whose line has reached zero
// stays as it was: it is still insured.
history::Exposure exposure_of(const history::SeriesHistory& region, const history::Years& years, history::Trend trend,
                              std::vector<std::string>& held_flat) {
  const history::Exposure projected = history::project(region, years, trend);
  if (projected.liability > 0) return projected;
  held_flat.push_back(region.region);
  return history::project(region, years, history::Trend::flat);
}

void note_stand_ins(const std::vector<Series>& series, const std::vector<bool>& borrowed, Notes& notes) {
  std::vector<std::string> labels;
  double part = 0;
  double whole = 0;
  for (std::size_t i = 0; i < series.size(); ++i) {
    whole += series[i].liability;
    if (!borrowed[i]) continue;
    part += series[i].liability;
    labels.push_back(series[i].label());
  }
  if (labels.empty()) return;
  constexpr double material = 0.01;
  notes.add({part > material * whole,
             fmt::format("series with under {} years or {} distinct losses, {} of the liability, take their region's "
                         "distribution or the pool's: {}",
                         history::fewest_years, history::fewest_distinct_losses, format_percent(part / whole),
                         join(labels, 8))});
}

}  // namespace

LossHistory::LossHistory(const history::History& history, const history::Split& split, history::DeriveOptions options,
                         Notes& notes)
    : margins_(std::move(options.margins)) {
  const history::Years years(history);
  years_ = years.list();
  if (years_.size() < history::fewest_years || years_.size() > most_score_rows)
    reject("an assessment needs {} to {} years of history, and this has {}", history::fewest_years, most_score_rows,
           years_.size());
  history::note_gaps(history, years, notes);
  const history::SeriesHistory whole = history::sum_pool(history, years);
  observed_whole_ = whole.loss_costs();
  whole_weights_ = whole.weights();
  std::map<std::string, std::pair<history::Exposure, double>> exposures;  // With the last year's liability.
  std::vector<std::string> held_flat;
  std::vector<std::string> discontinued;
  for (const history::SeriesHistory& region : history::sum_series(history, years)) {
    if (region.liability.back() == 0) {
      discontinued.push_back(region.region);
      continue;
    }
    observed_regions_[region.region] = region.loss_costs();
    region_weights_[region.region] = region.weights();
    exposures[region.region] = {exposure_of(region, years, options.trend, held_flat), region.liability.back()};
  }
  for (const history::SeriesHistory& each : history::sum_series(history, years, &split)) {
    if (each.liability.back() == 0) continue;
    const auto& [exposure, last] = exposures.at(each.region);
    series_.push_back({.region = each.region,
                       .group = each.group,
                       .liability = tidy(exposure.liability * each.liability.back() / last),
                       .liability_growth = tidy(exposure.growth)});
    observed_.push_back(each.loss_costs());
  }
  if (series_.size() > most_series_with_scores)
    reject("the history makes {} series, and the limit is {}; choose wider regions with --column region=NAME",
           format_count(series_.size()), format_count(most_series_with_scores));
  if (!discontinued.empty())
    notes.inform("left out, for want of liability in {}: {}", years_.back(), join(discontinued, 12));
  if (!held_flat.empty())
    notes.warn("liability stays at {}'s where its trend would reach zero at once: {}", years_.back(),
               join(held_flat, 12));
}

std::vector<std::size_t> LossHistory::first_years(std::size_t count) {
  std::vector<std::size_t> positions(count);
  std::iota(positions.begin(), positions.end(), 0);
  return positions;
}

history::AsIf LossHistory::as_if(std::size_t known) const {
  return history::AsIf::of(years_, observed_, observed_whole_, known, whole_weights_);
}

LossHistory LossHistory::with_family(const std::string& family) const {
  LossHistory narrowed = *this;
  narrowed.margins_.families = {family};
  return narrowed;
}

std::vector<std::vector<double>> LossHistory::scores() const {
  return scores_of(as_if(years_.size()), first_years(years_.size()), pool::liabilities_of({.series = series_}));
}

std::optional<Case> LossHistory::fit(std::span<const std::size_t> chosen, std::size_t known, ThreadPool& threads,
                                     Notes& notes) const {
  const auto margin_of = [&](const std::vector<double>& observed, const std::vector<double>& weights) {
    return history::fit_margin(in_years(observed, chosen), margins_,
                               weights.empty() ? weights : in_years(weights, chosen));
  };
  const history::Margin whole = margin_of(observed_whole_, whole_weights_);
  if (!whole.fitted()) return std::nullopt;
  Case model{.series = series_};
  std::vector<char> borrowed(series_.size());  // Not vector<bool>, whose elements threads cannot write apart.
  threads.for_each(series_.size(), [&](std::size_t i) {
    const std::vector<double>& weights = region_weights_.at(series_[i].region);
    history::Margin margin = margin_of(observed_[i], weights);
    borrowed[i] = !margin.credible();
    if (!margin.credible()) margin = margin_of(observed_regions_.at(series_[i].region), weights);
    if (!margin.credible()) margin = whole;
    history::set_distribution(model.series[i], margin);
    model.series[i].zero_probability = tidy(margin.zero_probability());
  });
  note_stand_ins(model.series, {borrowed.begin(), borrowed.end()}, notes);
  model.dependence = {.copula = Copula::gaussian,
                      .scores = scores_of(as_if(known), chosen, pool::liabilities_of(model))};
  if (model.dependence.scores.empty()) return std::nullopt;
  return model;
}

pool::YearLaw choose_copula(Case& model, std::span<const double> as_if, const Simulation& simulation, u64 draws,
                            Machine& machine) {
  const auto clears = [&](const pool::YearLaw& law) {
    return !pool::Check(law, std::vector<int>(as_if.size()), {as_if.begin(), as_if.end()}).worst_year_too_rare();
  };
  pool::YearLaw gaussian = pool::pool_law(model, simulation, draws, machine);
  if (clears(gaussian)) return gaussian;
  Case heavier = model;
  heavier.dependence.copula = Copula::t;
  for (const double df : {20, 10, 5, 3}) {
    heavier.dependence.df = df;
    pool::YearLaw law = pool::pool_law(heavier, simulation, draws, machine);
    if (!clears(law)) continue;
    model = std::move(heavier);
    return law;
  }
  return gaussian;
}

}  // namespace granary::assess

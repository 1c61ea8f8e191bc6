#include "host/pool/history/derive.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "host/base/core/fail.hpp"
#include "host/base/core/invariant.hpp"
#include "host/base/core/words.hpp"
#include "host/pool/history/models.hpp"
#include "host/pool/history/on_level.hpp"
#include "host/pool/study/read.hpp"

namespace granary::history {
namespace {

std::vector<double> loss_costs_in(const SeriesHistory& series, std::span<const std::size_t> years) {
  std::vector<double> costs;
  costs.reserve(years.size());
  for (const std::size_t year : years) {
    if (year >= series.liability.size()) fail("a resample names year {} of {}", year, series.liability.size());
    costs.push_back(series.loss_cost(year));
  }
  return costs;
}

Margin margin_in(const SeriesHistory& series, std::span<const std::size_t> years, const MarginOptions& options) {
  const std::vector<double> weights = series.weights();
  std::vector<double> chosen;
  for (std::size_t i = 0; i < years.size() && !weights.empty(); ++i) chosen.push_back(weights.at(years[i]));
  return fit_margin(loss_costs_in(series, years), options, chosen);
}

void note_settings(const History& history, const Years& years, const DeriveOptions& options, Notes& notes) {
  note_gaps(history, years, notes);
  notes.inform(
      "years without loss are a mass at zero; the others are fitted by maximum likelihood, and the least {} "
      "chooses among {}",
      fit::criterion_names()[static_cast<int>(options.margins.criterion)], join(options.margins.families));
  const char* const trends[]{"follows each series' least-squares line",
                             "rises from the last year's at the least-squares slope", "stays at the last year's"};
  notes.inform("year 1 is {}, and liability {}", history.last_year + 1, trends[static_cast<int>(options.trend)]);
  if (history.has_premium)
    notes.inform("premium_rate is premium over liability in the last {} years; only models with actual premiums use it",
                 std::min(premium_years, years.size()));
  if (options.as_if)
    return notes.inform(
        "with --as-if every case draws whole past years, and the fits are shown but not used; A to C add their shock");
  notes.inform(
      "only models AA to CC allow for dependence between series; splitting a region into two independent "
      "series invents diversification, so compare model 3 with 1-split and not with 1");
}

}  // namespace

double tidy(double value) { return std::strtod(fmt::format("{:.8g}", value).c_str(), nullptr); }

void set_distribution(Series& series, const Margin& margin) {
  series.family = margin.fits.front().family;
  series.parameters = margin.fits.front().distribution->parameters();
  for (auto& [name, value] : series.parameters) value = tidy(value);
}

void note_gaps(const History& history, const Years& years, Notes& notes) {
  std::vector<std::string> gaps;
  for (int year = history.first_year; year < history.last_year; ++year)
    if (!std::ranges::binary_search(years.list(), year)) gaps.push_back(std::to_string(year));
  if (!gaps.empty()) notes.warn("the history has no liability at all in {}; fits and trends skip that", join(gaps, 8));
}

Derivation::Derivation(const History& history, const Split& cv_split, const Split& split, DeriveOptions options,
                       Notes& notes)
    : options_(std::move(options)), years_(history), pool_{sum_pool(history, years_)} {
  note_settings(history, years_, options_, notes);
  pool_.own = fit_margin(pool_.history.loss_costs(), options_.margins, pool_.history.weights());
  fit_grouping(whole, sum_series(history, years_), notes);
  fit_grouping(by_cv, sum_series(history, years_, &cv_split), notes);
  fit_grouping(by_split, sum_series(history, years_, &split), notes);
  study_.title =
      fmt::format("Pooling models from the loss history of {} to {}", years_.list().front(), history.last_year);
  study_.cases = {whole_case(study_series(whole), notes), cv_split_case(study_series(by_cv), notes),
                  layered_case(study_series(by_split), false, notes),
                  layered_case(study_series(by_split), true, notes)};
  std::vector<std::size_t> every_year(years_.size());
  std::iota(every_year.begin(), every_year.end(), 0);
  if (options_.as_if) {
    draw_as_if(every_year, study_);
    return;
  }
  std::size_t unknown = 0;
  study_.cases.back().dependence = {.copula = Copula::gaussian, .spearman = spearman(every_year, unknown)};
  if (unknown > 0)
    notes.warn(
        "models AA to CC: the correlation is taken as 0 for {} of the pairs of series, which have under {} years "
        "in common or no variation in them",
        format_count(unknown), fewest_years);
}

void Derivation::fit_grouping(std::size_t which, std::vector<SeriesHistory> series, Notes& notes) {
  const char* const names[]{"models 1 and 2", "models 3 and 1-split", "models A to CC"};
  const auto insured =
      std::ranges::count_if(series, [](const SeriesHistory& each) { return each.liability.back() > 0; });
  if (insured > static_cast<std::ptrdiff_t>(most_series))
    reject("{}: the history makes {} series, and the limit is {}; choose wider regions with --column region=NAME",
           names[which], format_count(insured), format_count(most_series));
  Grouping& grouping = groupings_[which];
  for (SeriesHistory& each : series) {
    FittedSeries& made = grouping.emplace_back(FittedSeries{std::move(each)});
    if (made.history.liability.back() > 0) made.exposure = project(made.history, years_, options_.trend);
    made.own = fit_margin(made.history.loss_costs(), options_.margins, made.history.weights());
    const Grouping& regions = groupings_[whole];
    const auto region_name = [](const FittedSeries& region) { return region.history.region; };
    made.region = std::ranges::find(regions, made.history.region, region_name) - regions.begin();
    if (!made.own.credible()) made.source = regions[made.region].own.credible() ? Source::region : Source::pool;
    if (made.source != Source::pool || !made.simulated()) continue;
    if (!pool_.own.fitted())
      reject(
          "no distribution can be fitted to {}, nor to the whole pool, which has losses in {} of {} years: for {}, {}",
          made.history.label(), pool_.own.years - pool_.own.zero_years, pool_.own.years, pool_.own.fits.front().family,
          pool_.own.fits.front().remark);
    if (!pool_.own.credible())
      notes.warn(
          "the whole pool has only {} years and {} distinct losses, too few to trust the fit that stands in for "
          "its series",
          pool_.own.years, pool_.own.distinct_losses);
  }
  if (std::ranges::none_of(grouping, &FittedSeries::simulated))
    reject("{}: every series' liability trend has reached zero by year 1; use --trend flat", names[which]);
  note_series(names[which], grouping, options_.trend, notes);
}

const FittedSeries* Derivation::source_of(const FittedSeries& series) const {
  if (series.source == Source::own) return &series;
  return series.source == Source::region ? &groupings_[whole][series.region] : &pool_;
}

std::vector<Series> Derivation::study_series(std::size_t which) const {
  std::vector<Series> list;
  for (const FittedSeries& each : groupings_[which]) {
    if (!each.simulated()) continue;
    const Margin& margin = source_of(each)->own;
    list.push_back({.region = each.history.region,
                    .group = each.history.group,
                    .zero_probability = tidy(margin.zero_probability()),
                    .liability = tidy(each.exposure.liability),
                    .liability_growth = tidy(each.exposure.growth)});
    if (each.exposure.premium_rate) list.back().premium_rate = tidy(*each.exposure.premium_rate);
    set_distribution(list.back(), margin);
  }
  return list;
}

std::vector<std::vector<double>> Derivation::spearman(std::span<const std::size_t> years, std::size_t& unknown) const {
  std::vector<std::vector<double>> rows;
  const std::vector<std::size_t> counted = repeated_by_weight(years, pool_.history.weights());
  for (const FittedSeries& each : groupings_[by_split])
    if (each.simulated()) rows.push_back(loss_costs_in(each.history, counted));
  std::vector<std::vector<double>> matrix = pairwise_spearman(rows, unknown);
  for (std::vector<double>& row : matrix)
    for (double& value : row) value = std::round(value * 1e8) / 1e8;
  return matrix;
}

std::size_t Derivation::grouping_of(const Case& owner) {
  if (owner.name == "whole") return whole;
  return owner.name == "cv-split" ? by_cv : by_split;
}

std::optional<AsIf> Derivation::as_if_years(const Case& owner) const {
  std::map<std::string, const SeriesHistory*> by_label;
  for (const FittedSeries& each : groupings_[grouping_of(owner)]) by_label.emplace(each.history.label(), &each.history);
  std::vector<std::vector<double>> observed;
  for (const Series& series : owner.series) {
    const auto found = by_label.find(series.label());
    if (found == by_label.end()) return std::nullopt;
    observed.push_back(found->second->loss_costs());
  }
  return AsIf::of(years_.list(), observed, pool_.history.loss_costs(), years_.size(), pool_.history.weights());
}

void Derivation::draw_as_if(std::span<const std::size_t> years, Study& study) const {
  for (Case& owner : study.cases) {
    const std::optional<AsIf> past = as_if_years(owner);
    ensure(past.has_value(), "a derived case has the history's own series");
    owner.year_losses = past->table(years);
    for (Series& series : owner.series) {
      series.family.clear();
      series.parameters.clear();
      series.zero_probability = 0;
    }
  }
}

Study Derivation::resampled(std::span<const std::size_t> years) const {
  Study study = study_;
  if (options_.as_if) {
    draw_as_if(years, study);
    return study;
  }
  std::map<const FittedSeries*, Margin> margins;
  for (const std::size_t which : {whole, by_cv, by_split}) {
    auto series = study.cases[which].series.begin();
    for (const FittedSeries& each : groupings_[which]) {
      if (!each.simulated()) continue;
      const auto [entry, fresh] = margins.try_emplace(source_of(each));
      Margin& margin = entry->second;
      if (fresh) margin = margin_in(entry->first->history, years, options_.margins);
      if (margin.distinct_losses >= 3 && margin.fitted()) set_distribution(*series, margin);
      if (margin.distinct_losses > 0) series->zero_probability = tidy(margin.zero_probability());
      ++series;
    }
  }
  std::size_t unknown = 0;
  study.cases.back().series = study.cases[by_split].series;
  study.cases.back().dependence.spearman = spearman(years, unknown);
  return study;
}

}  // namespace granary::history

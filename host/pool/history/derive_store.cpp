#include <algorithm>
#include <cmath>

#include "host/base/results/columns.hpp"
#include "host/base/stats/ranks.hpp"
#include "host/pool/history/derive.hpp"

namespace granary::history {
namespace {

constexpr std::size_t most_parameters = 3;

/// For each year with a loss, the fitted quantile at that loss's rank among the series' losses; absent otherwise.
std::vector<double> fitted_quantiles(const std::vector<double>& loss_costs, const Margin& margin) {
  std::vector<double> losses;
  std::ranges::copy_if(loss_costs, std::back_inserter(losses), [](double x) { return x > 0; });
  const std::vector<double> ranks = average_ranks(losses);
  std::vector<double> quantiles(loss_costs.size(), absent);
  if (!margin.fitted()) return quantiles;
  for (std::size_t year = 0, next = 0; year < loss_costs.size(); ++year) {
    if (!(loss_costs[year] > 0)) continue;
    const double probability = (ranks[next++] - 0.5) / ranks.size();
    quantiles[year] = std::clamp(margin.fits.front().distribution->quantile(probability), 0.0, 1.0);
  }
  return quantiles;
}

void put_series(const FittedSeries& series, const Margin& used, Columns& out) {
  const char* const sources[]{"own", "region", "pool"};
  const bool shown = series.simulated();
  const fit::Fit& best = used.fits.front();
  out.put("source", shown ? sources[static_cast<int>(series.source)] : "not simulated", "whose losses were fitted");
  out.put("distribution", shown ? describe(*best.distribution) : "", "the law of a year with a loss");
  out.put("years", series.own.years, "years with liability");
  out.put("zero_years", series.own.zero_years, "years with liability and no loss");
  out.put("zero_probability", shown ? used.zero_probability() : absent, "chance of a year without loss", "fraction");
  out.put("fitted_mean", shown ? (1 - used.zero_probability()) * best.distribution->layer_mean(0, 1) : absent,
          "mean loss cost of the fit, capped at 1", "fraction");
  out.put("first_liability", series.exposure.liability, "liability in the first simulated year", "money");
  out.put("liability_growth", series.exposure.growth, "yearly rise over the first simulated year's liability",
          "fraction");
}

void put_candidate(const fit::Fit& fit, Columns& figures, Columns& parameters) {
  figures.put("loglik", fit.loglik, "log-likelihood of the series' own years with a loss");
  figures.put("ks", fit.ks, "Kolmogorov-Smirnov distance");
  figures.put("ad", fit.ad, "Anderson-Darling statistic");
  figures.put("aic", fit.aic, "Akaike's criterion");
  figures.put("bic", fit.bic, "Schwarz's criterion");
  std::vector<double> values = fit.distribution ? fit.distribution->values() : std::vector<double>();
  values.resize(most_parameters, absent);
  for (const double value : values) parameters.put("estimate", value, "the family's parameters, in their usual order");
}

}  // namespace

void Derivation::store_grouping(std::size_t which, Result& group) const {
  Columns each({"series"});
  Columns yearly({"series", "year"});
  Columns candidates({"series", "family"});
  Columns parameters({"series", "family", "parameter"});
  std::vector<std::string> labels;
  for (const FittedSeries& series : groupings_[which]) {
    labels.push_back(series.history.label());
    put_series(series, source_of(series)->own, each);
    const std::vector<double> loss_costs = series.history.loss_costs();
    const std::vector<double> quantiles = fitted_quantiles(loss_costs, source_of(series)->own);
    for (std::size_t year = 0; year < years_.size(); ++year) {
      yearly.put("liability", series.history.liability[year], "observed liability", "money");
      yearly.put("loss_cost", loss_costs[year], "observed loss cost, clamped to [0, 1]", "fraction");
      yearly.put("fitted_quantile", quantiles[year], "the fit's quantile at the rank of the year's loss", "fraction");
    }
    for (const std::string& family : options_.margins.families)
      put_candidate(*std::ranges::find(series.own.fits, family, &fit::Fit::family), candidates, parameters);
  }
  group.add_dimension("series", labels);
  group.add_dimension("year", std::vector<std::int64_t>(years_.list().begin(), years_.list().end()), {}, "year");
  group.add_dimension("family", options_.margins.families);
  group.add_index("parameter", most_parameters, 1);
  for (const Columns* columns : {&each, &yearly, &candidates, &parameters}) columns->add_to(group);
}

void Derivation::store(Result& result) const {
  Result& group = result.add_group("history");
  group.set("criterion", fit::criterion_names()[static_cast<int>(options_.margins.criterion)]);
  group.set("trend", trend_names()[static_cast<int>(options_.trend)]);
  group.add_dimension("year", std::vector<std::int64_t>(years_.list().begin(), years_.list().end()), {}, "year");
  group.add("liability", {"year"}, pool_.history.liability, "the whole pool's observed liability", "money");
  group.add("loss_cost", {"year"}, pool_.history.loss_costs(), "the whole pool's observed loss cost", "fraction");
  if (const std::vector<double> weights = pool_.history.weights(); !weights.empty())
    group.add("weight", {"year"}, weights, "how much the year counts, by on-levelling");
  for (const std::size_t which : {whole, by_cv, by_split}) store_grouping(which, group.add_group(stored_groups[which]));
}

}  // namespace granary::history

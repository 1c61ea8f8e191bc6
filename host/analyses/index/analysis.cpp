#include "host/analyses/index/analysis.hpp"

#include <algorithm>
#include <cmath>

#include "host/base/core/fail.hpp"
#include "host/base/core/invariant.hpp"
#include "host/base/core/words.hpp"
#include "host/base/stats/describe.hpp"
#include "host/base/stats/ranks.hpp"

namespace granary::index {
namespace {

Normality test_normality(const std::vector<double>& values, u64 seed, ThreadPool& pool) {
  const fit::Fit normal = fit::fit_family("normal", values);
  // The bootstrap's time grows with its samples times their size.
  const int samples = values.size() <= 2000 ? 999 : 199;
  return {normal, fit::bootstrap_p_values(normal, values.size(), samples, seed, pool)};
}

Copula chosen_kind(const Analysis& found, CopulaChoice choice) {
  const Candidate& gaussian = found.candidate(Copula::gaussian);
  const Candidate& t = found.candidate(Copula::t);
  // At its largest df the t copula is the Gaussian in all but name.
  const bool differs = t.copula.law.df < most_df;
  switch (choice) {
    case CopulaChoice::gaussian:
      return Copula::gaussian;
    case CopulaChoice::t:
      return Copula::t;
    case CopulaChoice::gumbel:
      return Copula::gumbel;
    case CopulaChoice::clayton:
      return Copula::clayton;
    case CopulaChoice::aic:
      return differs && t.aic < gaussian.aic ? Copula::t : Copula::gaussian;
    case CopulaChoice::rmse:
      return differs && t.rmse < gaussian.rmse ? Copula::t : Copula::gaussian;
  }
  unreachable();
}

void review_margin(const fit::Ranking& survey, const std::string& prefix, Notes& notes) {
  const std::vector<double>& sorted = survey.sorted;
  const auto count = static_cast<double>(sorted.size());
  for (auto run = sorted.begin(); run != sorted.end();) {
    const auto end = std::upper_bound(run, sorted.end(), *run);
    if (end - run > std::max(0.1 * count, 3.0))
      return notes.warn(
          "{}{} is {:g} in {} of {:g} records; ties share their mean rank, but the copula and margins "
          "assume that there are none, so compare the fitted figures with the observed ones",
          prefix, survey.name, *run, end - run, count);
    run = end;
  }
  // Lilliefors's critical distance at 1%, which is about right for every family with two fitted parameters.
  if (survey.fits[0].ks > std::max(1.05 / std::sqrt(count), 0.03))
    notes.warn("{}even the best family for {}, {}, fits poorly: its distribution function is out by up to {}", prefix,
               survey.name, survey.fits[0].family, format_number(survey.fits[0].ks, 2));
}

}  // namespace

const Candidate& Analysis::candidate(Copula kind) const {
  const auto found = std::ranges::find(candidates, kind, [](const Candidate& each) { return each.copula.law.kind; });
  ensure(found != candidates.end(), "every copula that can be chosen has been fitted");
  return *found;
}

Analysis analyse(const Sample& sample, const PairedRecords& records, const Request& request, ThreadPool& pool) {
  if (sample.index.size() < least_pairs)
    reject("a copula needs {} complete pairs at least, and there are {}", least_pairs, sample.index.size());
  Analysis found{sample, kendall(sample.index, sample.yield), spearman(sample.index, sample.yield),
                 pearson(sample.index, sample.yield)};
  const auto add_margin = [&](const std::string& name, const std::vector<double>& values,
                              const std::vector<std::string>& families) {
    if (deviation_of(values) <= 1e-12 * std::abs(mean_of(values))) reject("{} is constant, so it has no ranks", name);
    found.margins.push_back(fit::survey_margin(name, values, families, pool));
    found.normality.push_back(test_normality(values, request.simulation.seed, pool));
  };
  add_margin(records.index_name, sample.index, request.fit.index_families);
  add_margin(records.yield_name, sample.yield, request.fit.yield_families);
  const std::vector<double> u = pseudo_observations(sample.index);
  const std::vector<double> v = pseudo_observations(sample.yield);
  found.bands = bands_for(request.contract, sample.index);
  for (const CopulaFit& fit : {fit_gaussian_copula(u, v), fit_t_copula(u, v), fit_by_kendall(Copula::gumbel, u, v),
                               fit_by_kendall(Copula::clayton, u, v)})
    found.candidates.push_back({fit, band_premiums(request.contract, found.bands, fit.copula, sample.index, u, v)});
  found.chosen = chosen_kind(found, request.fit.copula);
  found.poor_yield = request.contract.poor_yield.value_or(found.law().yield.quantile(0.25));
  return found;
}

void review(const Analysis& analysis, Notes& notes) {
  const std::string prefix = analysis.sample.name.empty() ? "" : analysis.sample.name + ": ";
  const auto count = static_cast<double>(analysis.sample.index.size());
  if (count < 30) notes.warn("{}{:g} pairs are few: the copula, and above all its df, are uncertain", prefix, count);
  for (const fit::Ranking& survey : analysis.margins) review_margin(survey, prefix, notes);
  const bool drought = analysis.bands.peril == Peril::drought;
  const double deviation_if_independent = std::sqrt((4 * count + 10) / (9 * count * (count - 1)));  // Of Kendall's tau.
  if (std::abs(analysis.kendall) < 1.96 * deviation_if_independent)  // A two-sided test at 5%.
    notes.warn("{}the index shows no significant link to the yield (Kendall's tau {}), so the basis risk is high",
               prefix, format_number(analysis.kendall, 2));
  else if (drought == (analysis.kendall < 0))
    notes.warn("{}the dependence is {} (Kendall's tau {}), so this cover pays mostly in good years; try --peril {}",
               prefix, drought ? "negative" : "positive", format_number(analysis.kendall, 2),
               drought ? "excess" : "drought");
  // A difference of under 2 in AIC is no evidence either way.
  const Candidate& best = *std::ranges::min_element(analysis.candidates, {}, &Candidate::aic);
  if (const double gain = analysis.candidate(analysis.chosen).aic - best.aic; best.copula.law.has_kendall() && gain > 2)
    notes.inform("{}--copula {} fits better than the one in use, by {:.1f} in AIC", prefix,
                 copula_name(best.copula.law.kind), gain);
  const Candidate& gaussian = analysis.candidate(Copula::gaussian);
  if (std::abs(gaussian.copula.rho) >= most_rho - 1e-6)
    notes.warn("{}the ranks agree almost perfectly, so the correlation is held at {}", prefix,
               format_number(gaussian.copula.rho));
  for (std::size_t band = 0; band < analysis.bands.size(); ++band)
    if (gaussian.premiums.observation_shares[band] == 0)
      notes.warn("{}no record falls in band {}, whose trigger is {:g}, so its band premium is 0", prefix, band + 1,
                 analysis.bands.triggers[band]);
}

}  // namespace granary::index

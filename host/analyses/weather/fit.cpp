#include "host/analyses/weather/fit.hpp"

#include <algorithm>

#include "host/base/core/fail.hpp"
#include "host/base/core/words.hpp"
#include "host/base/stats/describe.hpp"

namespace granary::weather {
namespace {

struct FrechetRecord {
  Matrix by_rank;
  Matrix by_gev;
  std::vector<double> times;
};

void warn_of_margins(const Fit& fit, Notes& notes) {
  std::vector<std::string> irregular;
  for (std::size_t i = 0; i < fit.margins.size(); ++i)
    if (std::isnan(fit.margins[i].se.shape)) irregular.push_back(fit.model.stations.names[i]);
  if (!irregular.empty())
    notes.warn(
        "the GEV likelihood has no regular maximum at {}; such a margin has no standard errors, and is taken as "
        "certain in prices",
        join(irregular, 5));
}

FrechetRecord fit_margins(Fit& fit, ThreadPool& pool) {
  Model& model = fit.model;
  const std::vector<double>& years = model.record.years;
  model.centre_year = centre_year_of(model.record, fit.options);
  std::vector<double> times(years.size());
  std::ranges::transform(years, times.begin(), [&](double year) { return model.time_of(year); });
  const std::size_t stations = model.stations.size();
  FrechetRecord frechet{Matrix(stations, years.size()), Matrix(stations, years.size()), times};
  fit.margins.resize(stations);
  pool.for_each(stations, [&](std::size_t i) {
    std::vector<double> values(years.size());
    for (std::size_t t = 0; t < years.size(); ++t) values[t] = model.sign() * model.record.values(i, t);
    fit.margins[i] = fit_margin(values, times, fit.options.trend);
    std::ranges::copy(frechet_by_rank(values, times, fit.margins[i].margin.trend), &frechet.by_rank(i, 0));
    std::ranges::copy(frechet_by_gev(values, times, fit.margins[i].margin), &frechet.by_gev(i, 0));
  });
  for (const MarginFit& margin : fit.margins) {
    model.margins.push_back(margin.margin);
    model.margin_influence.push_back(margin.influence);
  }
  return frechet;
}

std::vector<double> empirical_coefficients(Matrix cdf, const std::vector<StationPair>& pairs) {
  for (double& z : std::span(cdf.data(), cdf.values().size())) z = std::exp(-1 / z);
  std::vector<double> found(pairs.size());
  for (std::size_t i = 0; i < pairs.size(); ++i)
    found[i] = madogram_coefficient(cdf.row(pairs[i].first), cdf.row(pairs[i].second));
  return found;
}

void warn_of_choice(const Fit& fit, Notes& notes) {
  const PairwiseFit& best = fit.candidates.front();
  const std::string name = best.dependence.name();
  if (!best.converged) notes.warn("{}: the pairwise fit was still climbing when it stopped", name);
  if (std::isnan(best.clic))
    notes.warn(
        "{}: the data do not determine every parameter, so there are no standard errors; hold one, as with "
        "--smooth 1",
        name);
  for (std::size_t p = 0; p < 3; ++p)
    if (best.at_limit[p])
      notes.warn("{}: {} stopped at its limit of {}, and has no standard error", name, parameter_keys[p],
                 format_number(best.dependence.parameters[p]));
  double excess = 0;
  for (std::size_t i = 0; i < fit.pairs.size(); ++i)
    excess += (fit.empirical[i] - best.dependence.extremal_coefficient(fit.pairs[i].distance)) / fit.pairs.size();
  if (best.dependence.process == MaxStable::schlather && excess > 0.1)
    notes.warn(
        "the empirical extremal coefficients lie {:.2f} above the fitted ones on average. A Schlather process "
        "cannot exceed 1.71, so it overstates dependence here; try --model brown-resnick",
        excess);
}

void choose_candidate(Fit& fit, const FrechetRecord& frechet, const PairwiseLikelihood& likelihood, double typical,
                      const Progress& progress) {
  const MarginShifts shifts = [&](std::size_t station, std::span<const double> slopes) {
    return fit.options.rank_margins
               ? shifts_through_ranks(frechet.by_rank.row(station), slopes)
               : shifts_through_gev(frechet.by_gev.row(station), frechet.times, fit.margins[station], slopes);
  };
  for (const Dependence& form : fit.options.candidates) {
    if (progress) progress("Pairwise fits", fit.candidates.size(), fit.options.candidates.size());
    fit.candidates.push_back(fit_pairwise(likelihood, form, typical, shifts));
  }
  std::ranges::stable_sort(fit.candidates, {}, [](const PairwiseFit& candidate) {
    return std::pair(std::isnan(candidate.clic) ? infinity : candidate.clic, -candidate.loglik);
  });
  const PairwiseFit& best = fit.candidates.front();
  fit.model.dependence = best.dependence;
  fit.model.dependence_influence = best.influence;
  fit.loglik = best.loglik;
  fit.se = best.se;
}

std::vector<Triplet> grouped_triplets(const Matrix& frechet, const Matrix& distances, AbcOptions& options, u64 seed,
                                      Notes& notes) {
  std::vector<Triplet> triplets =
      observe_triplets(frechet, distances, options.triplets, stream_for(seed, StreamOwner::weather, triplets_purpose));
  if (triplets.empty())
    reject("ABC needs three stations with {} years in common, and none were found", least_triplet_years);
  const double all = frechet.rows() * (frechet.rows() - 1.0) * (frechet.rows() - 2.0) / 6;
  if (all > options.triplets)
    notes.inform("ABC takes a random {} of the {} triplets; --triplets sets the number", format_count(options.triplets),
                 format_count(all));
  if (const double lost = std::min<double>(all, options.triplets) - triplets.size(); lost > 0)
    notes.inform("ABC leaves out {} triplets with fewer than {} years in common", format_count(lost),
                 least_triplet_years);
  options.triplets = static_cast<u32>(triplets.size());
  options.groups = std::min(options.groups, options.triplets);
  group_triplets(triplets, options.groups);
  return triplets;
}

void warn_of_posterior(const Posterior& posterior, const AbcOptions& options, Notes& notes) {
  for (std::size_t p = 0; p < 3; ++p) {
    const auto scaled = [&](double value) { return p == smooth_position ? value : std::log(value); };
    const double low = scaled(options.prior_low[p]);
    const double place = (scaled(posterior.quantile(p, 0.5)) - low) / (scaled(options.prior_high[p]) - low);
    if (place < 0.05 || place > 0.95)
      notes.warn("the posterior of {0} lies against an end of its prior; see --prior-{0}", parameter_keys[p]);
  }
  if (posterior.effective_size() < 50)
    notes.warn("the posterior rests on {:.0f} effective draws; raise --keep and --draws", posterior.effective_size());
}

void estimate_by_abc(Fit& fit, Machine& machine, const Matrix& frechet, const Matrix& distances, Notes& notes,
                     const Progress& progress) {
  Dependence& dependence = fit.model.dependence;
  const Dependence form = *std::ranges::find(fit.options.candidates, dependence.name(), &Dependence::name);
  const double typical = median_distance(distances);
  AbcOptions& options = *fit.options.abc;
  options = with_default_prior(options, form, typical);
  const TripletSummary summary(frechet, distances,
                               grouped_triplets(frechet, distances, options, fit.options.seed, notes));
  const Posterior& posterior = fit.model.posterior.emplace(
      sample_posterior(machine, summary, form, options, typical, fit.options.seed, progress));
  for (std::size_t p = 0; p < dependence.parameter_count(); ++p) {
    dependence.parameters[p] = posterior.quantile(p, 0.5);
    fit.se[p] = std::isnan(form.parameters[p]) ? posterior.deviation(p) : absent;
  }
  warn_of_posterior(posterior, options, notes);
}

}  // namespace

double centre_year_of(const Record& record, const FitRequest& options) {
  return options.trend ? (record.years.front() + record.years.back()) / 2 : absent;
}

Fit fit_model(Machine& machine, Model observed, const FitRequest& options, Notes& notes, const Progress& progress) {
  Fit fit{std::move(observed), options};
  const FrechetRecord frechet = fit_margins(fit, machine.pool());
  warn_of_margins(fit, notes);
  const Matrix distances = fit.model.stations.distances();
  fit.pairs = pairs_within(frechet.by_rank, distances, options.max_distance);
  if (fit.pairs.size() < 3)
    reject("a spatial fit needs at least 3 pairs of stations with years in common{}, and there are {}",
           std::isinf(options.max_distance) ? "" : fmt::format(" within {} km", options.max_distance),
           fit.pairs.size());
  fit.empirical = empirical_coefficients(frechet.by_rank, fit.pairs);
  const PairwiseLikelihood likelihood(options.rank_margins ? frechet.by_rank : frechet.by_gev, fit.pairs,
                                      machine.pool());
  choose_candidate(fit, frechet, likelihood, median_distance(distances), progress);
  warn_of_choice(fit, notes);
  if (!options.abc) return fit;
  estimate_by_abc(fit, machine, frechet.by_rank, distances, notes, progress);
  fit.loglik = likelihood.total(fit.model.dependence);
  return fit;
}

}  // namespace granary::weather

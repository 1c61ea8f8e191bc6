#include "host/models/fit/ranking.hpp"

#include <algorithm>
#include <cmath>

#include "host/base/core/fail.hpp"
#include "host/base/core/words.hpp"
#include "host/base/stats/describe.hpp"

namespace granary::fit {
namespace {

/// A bootstrap's time grows with its samples times their size.
int bootstrap_samples(const RankingOptions& options, std::size_t size, Notes& notes) {
  if (options.bootstrap) return *options.bootstrap;
  if (size <= 2000) return size <= 400 ? 499 : 99;
  notes.inform("no p-values: with over 2,000 values the bootstrap is slow; --bootstrap 99 asks for it");
  return 0;
}

void take_values(std::vector<double> values, bool zero_mass, Ranking& ranking, Notes& notes) {
  if (const auto empty = std::erase_if(values, [](double x) { return std::isnan(x); }); empty > 0)
    notes.warn("{}: left out {} empty cells", ranking.name, format_count(empty));
  std::ranges::sort(values);
  const double zeros = std::ranges::count(values, 0.0);
  if (zero_mass && zeros > 0) {
    if (values.front() < 0)
      reject("{}: --zero-mass needs values of at least 0, and one is {}", ranking.name, values.front());
    ranking.zero_probability = zeros / values.size();
    notes.inform("{}: {} of the {} values are 0 and form a mass of their own; every figure is for the rest",
                 ranking.name, format_count(zeros), format_count(values.size()));
    std::erase(values, 0.0);
  } else if (zeros > 0 && values.front() == 0) {
    notes.warn(
        "{}: {} of the {} values are 0, which rules out the families on positive values; --zero-mass fits a mass at "
        "zero and a family to the rest",
        ranking.name, format_count(zeros), format_count(values.size()));
  }
  if (values.size() >= 10 && count_distinct(values) < values.size() / 2)
    notes.warn(
        "{}: only {} of the {} values are distinct; the tests assume no ties, and give p-values that are too small",
        ranking.name, format_count(count_distinct(values)), format_count(values.size()));
  ranking.sorted = std::move(values);
}

}  // namespace

Ranking rank_column(const std::string& name, std::vector<double> values, const RankingOptions& options,
                    ThreadPool& pool, Notes& notes, const Progress& progress) {
  Ranking ranking{name, options.criterion};
  take_values(std::move(values), options.zero_mass, ranking, notes);
  std::vector<Fit> fits(options.families.size());
  pool.for_each(fits.size(), [&](std::size_t i) { fits[i] = fit_family(options.families[i], ranking.sorted); });
  sort_fits(fits, options.criterion);
  require_a_fit(fits, name);
  const int samples = bootstrap_samples(options, ranking.sorted.size(), notes);
  for (const Fit& fit : fits) {
    if (!fit.distribution) {
      ranking.unfitted.push_back(fit);
      continue;
    }
    if (progress) progress("bootstrap", ranking.fits.size(), fits.size());
    ranking.fits.push_back({fit, standard_errors(*fit.distribution, ranking.sorted),
                            bootstrap_p_values(fit, ranking.sorted.size(), samples, options.seed, pool),
                            test_threshold(fit, ranking.sorted)});
    if (const int fitted = ranking.fits.back().p.samples; fitted < 0.9 * samples)
      notes.inform("{}: its p-values rest on the {} of {} bootstrap samples that have a maximum", fit.family, fitted,
                   samples);
  }
  const RankedFit& best = ranking.fits.front();
  if (best.p.ad < 0.05)
    notes.warn("even the best family, {}, fits badly: its Anderson-Darling p-value is {}", best.family,
               format_number(best.p.ad, 2));
  return ranking;
}

}  // namespace granary::fit

#include "kernels/weather/extremal.hpp"

namespace granary::GRANARY_TARGET {

// Gives each season of a site the observed 1 / z of the same rank, and 0 to gaps and padding.
GRANARY_FN void score_site(const TripletDistance& kernel, const ExtremalFunctions& record, u32 site, u32 length,
                           ScratchArray<Real> levels, ScratchArray<Real> scores) {
  const u32 seasons = kernel.fields.seasons;
  const auto present = [&](u32 season) { return season < seasons && kernel.present[site * seasons + season] != 0; };
  for (u32 season = 0; season < length; ++season)
    levels[season] = present(season) ? record.level(season, site) : splat(3e38F);
  for (u32 first = 0; first < length; first += 4) {
    const Pack<Real, 4> own{{levels[first], levels[first + 1], levels[first + 2], levels[first + 3]}};
    Pack<Word, 4> ranks{};
    for (u32 season = 0; season < seasons; ++season) ranks = select(levels[season] < own, ranks + 1U, ranks);
    GRANARY_UNROLL
    for (u32 i = 0; i < 4; ++i)
      scores[first + i] = present(first + i) ? gather(kernel.scores + site * seasons, ranks[i]) : splat(0.F);
  }
}

// The sum over seasons of the lesser of two series.
GRANARY_FN Real sum_of_least(ScratchArray<Real> a, ScratchArray<Real> b, u32 length) {
  Pack<Real, 4> sums{};
  for (u32 first = 0; first < length; first += 4) {
    GRANARY_UNROLL
    for (u32 i = 0; i < 4; ++i) sums[i] = sums[i] + min((a + first)[i], (b + first)[i]);
  }
  return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

GRANARY_FN void run(const TripletDistance& kernel, Work work) {
  ExtremalFunctions record(kernel.fields, work);
  record.simulate();
  const u32 length = (kernel.fields.seasons + 3) / 4 * 4;
  const ScratchArray<Real> scores = work.bulk.take<Real>(kernel.fields.sites * length);
  const ScratchArray<Real> series = work.bulk.take<Real>(length);
  const ScratchArray<Real> means = work.bulk.take<Real>(kernel.groups);
  for (u32 site = 0; site < kernel.fields.sites; ++site)
    score_site(kernel, record, site, length, series, scores + site * length);

  // theta = n / sum of 1 / max(z). Triplets come sorted, so that most share their first two sites with the one before.
  for (u32 group = 0; group < kernel.groups; ++group) means[group] = splat(0.F);
  for (u32 i = 0; i < kernel.triplet_count; ++i) {
    const SiteTriplet triplet = kernel.triplets[i];
    if (i == 0 || triplet.a != kernel.triplets[i - 1].a || triplet.b != kernel.triplets[i - 1].b)
      for (u32 season = 0; season < length; ++season)
        series[season] = min(scores[triplet.a * length + season], scores[triplet.b * length + season]);
    means[triplet.group] =
        means[triplet.group] + triplet.weight / sum_of_least(series, scores + triplet.c * length, length);
  }
  Real distance = splat(0.F);
  for (u32 group = 0; group < kernel.groups; ++group)
    distance = fma(abs(means[group] - kernel.observed[group]), kernel.root_size[group], distance);
  store(kernel.distances + work.first, distance);
}

GRANARY_KERNEL(TripletDistance);

}  // namespace granary::GRANARY_TARGET

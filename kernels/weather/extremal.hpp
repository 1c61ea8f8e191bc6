#pragma once

#include "kernels/weather/places.hpp"
#include "kernels/weather/screen.hpp"
#include "kernels/weather/spectral.hpp"

namespace granary::GRANARY_TARGET {

/// Exact simulation of a record by extremal functions (Dombry, Engelke and Oesting, 2016).
///
/// Site by site, Poisson arrivals propose functions for as long as they exceed the field there. The first that stays
/// below the field at all earlier sites joins it. Seasons need very different numbers of proposals, so each lane keeps
/// a queue of the seasons that still need one, and a list of the proposals that passed the screen; the lanes then work
/// through their lists side by side. Random words are indexed by position in a lane's own lists, never by other lanes.
class ExtremalFunctions {
 public:
  GRANARY_FN ExtremalFunctions(const FieldTables& tables, Work& work)
      : tables_(tables),
        record_(tables.first_record + work.first),
        law_(tables, work.first),
        factor_(tables, work.first, work.bulk),
        screen_(tables, work.bulk),
        gaussian_(work.fast.take<Real>(2 * tables.width())),
        field_(work.bulk.take<Real>((tables.seasons + 1) * tables.sites)),
        queue_(work.bulk.take<Real>(2 * tables.queue_length())),
        passed_(work.bulk.take<Real>((tables.seasons + 2) * proposal_words)),
        queue_mask_(tables.queue_length() - 1) {}

  GRANARY_FN void simulate() {
    for (u32 i = 0; i < (tables_.seasons + 1) * tables_.sites; ++i) field_[i] = splat(lowest);
    GRANARY_ROLLED
    for (u32 site = 0; site < tables_.sites; ++site) {
      Word queued = first_arrivals(site);
      if (any(queued > 0U)) screen_.aim(tables_, factor_, site);
      for (u32 round = 0; any(queued > 0U); ++round) queued = complete(site, round, propose(site, round, queued));
    }
  }

  [[nodiscard]] GRANARY_FN Real level(u32 season, u32 site) const { return field_[season * tables_.sites + site]; }
  [[nodiscard]] GRANARY_FN const SpectralLaw& law() const { return law_; }

 private:
  static constexpr float lowest = -1e30F;
  enum Stage : u32 { arriving, proposing, completing };
  // The words of a passed proposal. Its next arrival is 0 if that would not exceed the field.
  enum Part : u32 { season_part, next_part, level_part, coordinates_part };
  using Two = Pack<Real, 2>;

  [[nodiscard]] GRANARY_FN Draws draws_for(u32 site, u32 round, Stage stage) const {
    const u32 purpose = site << site_shift | round << 2 | stage;
    return {tables_.stream, u64{purpose} << 32 | record_};
  }

  // Every lane writes at the end of its queue, and only those that want the entry keep it.
  GRANARY_FN void enqueue(Word& end, Mask wanted, Real season, Real arrival) const {
    const Places at(2U * (end & queue_mask_));
    at.write(queue_, season);
    at.write(queue_ + 1, arrival);
    end = select(wanted, end + 1U, end);
  }

  // Returns the length of the queue.
  [[nodiscard]] GRANARY_FN Word first_arrivals(u32 site) const {
    const Draws draws = draws_for(site, 0, arriving);
    Word end = splat(0U);
    for (u32 first = 0; first < tables_.seasons; first += 4) {
      const Pack<Real, 4> arrivals = exponential(draws.block(first / 4));
      GRANARY_UNROLL
      for (u32 i = 0; i < 4; ++i) {
        if (first + i >= tables_.seasons) continue;
        Real& field = field_[(first + i) * tables_.sites + site];
        const Real proposed = law_.level(arrivals[i]);
        if (tables_.process == MaxStable::independent)
          field = proposed;
        else
          enqueue(end, proposed > field, splat(to_real(first + i)), arrivals[i]);
      }
    }
    return end;
  }

  // Empties the queue, and returns the number of proposals that passed the screen: at most one for each season.
  [[nodiscard]] GRANARY_FN Word propose(u32 site, u32 round, Word end) const {
    const Draws draws = draws_for(site, round, proposing);
    Word count = splat(0U);
    for (u32 step = 0; any(step < end); ++step) {
      const u32 block = step * (2 + SpectralLaw::attempts);
      const Pack<Word, 4> a = draws.block(block), b = draws.block(block + 1);
      const auto pairs = normal_pair(Pack<Word, 3>{{a[2], b[0], b[2]}}, Pack<Word, 3>{{a[3], b[1], b[3]}});
      const Screen::Coordinates<Real> coordinates{{law_.radius(a[1], draws, block + 2), pairs[0][0], pairs[1][0],
                                                   pairs[0][1], pairs[1][1], pairs[0][2], pairs[1][2]}};
      const Mask active = step < end;
      const Real season = select(active, queue_[2 * (step & queue_mask_)], splat(0.F));
      const Real arrival = select(active, queue_[2 * (step & queue_mask_) + 1], splat(1.F));
      const Places row(truncate(season) * tables_.sites);
      const Real proposed = law_.level(arrival);
      const Mask passes = site == 0 ? active : active && passes_screen(site, row, proposed, coordinates);
      const Real next = arrival + exponential(a[0]);
      const Mask again = law_.level(next) > row.read(field_ + site);
      enqueue(end, active && !passes && again, season, next);
      const Places at(count * proposal_words);
      at.write(passed_ + season_part, season);
      at.write(passed_ + next_part, select(again, next, splat(0.F)));
      at.write(passed_ + level_part, proposed);
      GRANARY_UNROLL
      for (u32 d = 0; d < Screen::directions; ++d) at.write(passed_ + (coordinates_part + d), coordinates[d]);
      count = select(passes, count + 1U, count);
    }
    return count;
  }

  [[nodiscard]] GRANARY_FN Mask passes_screen(u32 site, const Places& row, Real proposed,
                                              const Screen::Coordinates<Real>& coordinates) const {
    const Real scale = law_.additive() ? splat(1.F) : proposed / coordinates[0];
    const Real shift = law_.additive() ? proposed : splat(0.F);
    Real excess = splat(lowest);
    GRANARY_UNROLL
    for (u32 k = 0; k < screened_sites; ++k) {
      const u32 i = tables_.neighbours[site * screened_sites + k];
      const Real value = fma(scale, screen_.at_neighbour(k, coordinates), shift - screen_.drift(i));
      excess = max(excess, value - row.read(field_ + i));
    }
    return excess < 0.F;
  }

  // Draws the rest of each passed function, two at a time, and queues the seasons whose function then fails.
  [[nodiscard]] GRANARY_FN Word complete(u32 site, u32 round, Word count) const {
    const Draws draws = draws_for(site, round, completing);
    const u32 blocks = tables_.width() / 4;
    Word end = splat(0U);
    for (u32 first = 0; any(first < count); first += 2) {
      for (u32 block = 0; block < blocks; ++block) {
        const Pack<Word, 4> a = draws.block(first * blocks + block), b = draws.block((first + 1) * blocks + block);
        const auto pairs =
            normal_pair(Pack<Word, 4>{{a[0], a[2], b[0], b[2]}}, Pack<Word, 4>{{a[1], a[3], b[1], b[3]}});
        GRANARY_UNROLL
        for (u32 i = 0; i < 8; ++i) (gaussian_ + 8 * block)[i] = pairs[i % 2][i / 2];
      }
      GRANARY_ROLLED
      for (u32 i = 0; i < 2; ++i) {
        Screen::Coordinates<Real> coordinates;
        GRANARY_UNROLL
        for (u32 d = 0; d < Screen::directions; ++d) coordinates[d] = part_of(first + i, coordinates_part + d, count);
        screen_.impose(coordinates, gaussian_ + i, 2);
      }
      correlate();
      GRANARY_ROLLED
      for (u32 i = 0; i < 2; ++i) settle(site, first + i, count, end);
    }
    return end;
  }

  // A lane whose list has ended reads ones.
  [[nodiscard]] GRANARY_FN Real part_of(u32 position, u32 part, Word count) const {
    return select(position < count, (passed_ + position * proposal_words)[part], splat(1.F));
  }

  // W = L g for two interleaved vectors, in place, from the last rows up.
  GRANARY_FN void correlate() const {
    for (u32 block = tables_.width() / 4; block-- > 0;) {
      const ScratchArray<Real> rows = factor_.rows(block);
      Pack<Two, 4> sums{};
      for (u32 j = 0; j < 4 * block + 4; ++j) {
        const Two normal{{gaussian_[2 * j], gaussian_[2 * j + 1]}};
        GRANARY_UNROLL
        for (u32 r = 0; r < 4; ++r) sums[r] = fma((rows + 4 * j)[r], normal, sums[r]);
      }
      GRANARY_UNROLL
      for (u32 i = 0; i < 8; ++i) (gaussian_ + 8 * block)[i] = sums[i / 2][i % 2];
    }
  }

  // A lane whose list has ended works on a spare season.
  GRANARY_FN void settle(u32 site, u32 position, Word count, Word& end) const {
    const Mask active = position < count;
    const ScratchArray<Real> w = gaussian_ + position % 2;
    const Real season = select(active, part_of(position, season_part, count), splat(to_real(tables_.seasons)));
    const Real proposed = part_of(position, level_part, count);
    const Real scale = law_.additive() ? splat(1.F) : proposed / part_of(position, coordinates_part, count);
    const Real shift = law_.additive() ? proposed - w[2 * site] : splat(0.F);
    const Places row(truncate(season) * tables_.sites);
    Real excess = splat(lowest);
    for (u32 i = 0; i < site; ++i)
      excess = max(excess, fma(scale, w[2 * i], shift - screen_.drift(i)) - row.read(field_ + i));
    const Mask joins = active && excess < 0.F;
    const Real next = part_of(position, next_part, count);
    enqueue(end, active && !joins && next > 0.F, season, next);
    if (!any(joins)) return;
    const Places changed(select(joins, truncate(season), splat(tables_.seasons)) * tables_.sites);
    changed.write(field_ + site, proposed);
    for (u32 i = site + 1; i < tables_.sites; ++i)
      changed.write(field_ + i, max(fma(scale, w[2 * i], shift - screen_.drift(i)), changed.read(field_ + i)));
  }

  const FieldTables& tables_;
  u32 record_;
  SpectralLaw law_;
  GaussianFactor factor_;
  Screen screen_;
  ScratchArray<Real> gaussian_;
  ScratchArray<Real> field_;  ///< [season][site].
  ScratchArray<Real> queue_;  ///< A ring of (season, arrival).
  ScratchArray<Real> passed_;
  u32 queue_mask_;
};

}  // namespace granary::GRANARY_TARGET

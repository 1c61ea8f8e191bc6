#include "kernels/segregate/generation.hpp"

#include "kernels/core/math.hpp"
#include "kernels/core/philox.hpp"
#include "kernels/core/team.hpp"

namespace granary::GRANARY_TARGET {

static_assert(team_size == 1 || team_size == gpu_threads_per_member);

/// A child in the making: one to a lane on a CPU, and one to a team on a GPU. Its residual and share follow every flip,
/// at the cost of one column. A team divides the words of the genes, the years of the residual and the units to be
/// tried. It never divides a sum, so the order of every addition is a CPU's.
class SplitChild {
 public:
  GRANARY_FN SplitChild(const SplitGeneration& kernel, u32 first, Scratch scratch)
      : kernel_(kernel), first_(first), residual_(take_for_team<Real>(scratch, kernel.scratch().fast)) {}

  GRANARY_FN void draw(const Draws& draws) {
    for (u32 word = team_rank(); word < kernel_.words(); word += team_size) {
      Word genes{};
      for (u32 bit = 0; bit < 32; bit += 4) {
        const Pack<Word, 4> random = draws.block(word * 8 + bit / 4);
        GRANARY_UNROLL
        for (int i = 0; i < 4; ++i) {
          const u32 chance = kernel_.units[min(word * 32 + bit + i, kernel_.unit_count - 1)].first_chance;
          const Mask retained = (random[i] >> 1) < splat(chance);
          genes |= select(retained, 1U << (bit + i), 0U);
        }
      }
      store(genes_at(word), genes);
    }
  }

  /// Uniform crossover and two mutations. One leans to the heavy units, and local search may not undo it. Half of the
  /// children skip local search, which would otherwise herd the population to where the price alone leads.
  GRANARY_FN void breed(const Draws& draws) {
    const Pack<Word, 4> picks = draws.block(0);
    const Word one = multiply_high(picks[0], kernel_.members);
    const Word other = multiply_high(picks[1], kernel_.members);
    const Mask one_is_fitter = gather(kernel_.parents.fitness, one) < gather(kernel_.parents.fitness, other);
    const Word mate = select(one_is_fitter, one, other);
    // The cube of a uniform lies mostly near 0, where the heavy units are.
    const Word squared = multiply_high(picks[2], picks[2]);
    const Word cubed = multiply_high(squared, picks[2]);
    kept_ = multiply_high(cubed, kernel_.unit_count);
    searches_ = picks[0] & 1U;
    const Word anywhere = multiply_high(picks[3], kernel_.unit_count);
    for (u32 word = team_rank(); word < kernel_.words(); word += team_size) {
      const u32* row = kernel_.parents.genes + u64{word} * kernel_.stride;
      const Word from_mate = draws.block(1 + word)[0];
      const Word crossed = (gather(row, mate) & from_mate) | (load(row + first_) & ~from_mate);
      store(genes_at(word), crossed ^ bit_in(word, kept_) ^ bit_in(word, anywhere));
    }
  }

  GRANARY_FN void evaluate() {
    team_sync();
    share_ = Real{};
    for (u32 year = team_rank(); year < kernel_.years; year += team_size) residual_[year] = splat(kernel_.offset[year]);
    for (u32 unit = 0; unit < kernel_.unit_count; ++unit) {
      const Mask retained = retains(unit);
      if (any(retained)) add(unit, select(retained, 1.F, 0.F));
    }
    team_sync();
  }

  /// Flips each unit in turn if that lowers the variance, net of what the change of share is worth.
  GRANARY_FN void improve() {
    if (!any(searches_ != Word{})) return;
    for (u32 next = 0; next < kernel_.unit_count;) next = sweep<Sweep::improving>(next, kernel_.unit_count);
  }

  /// Closes the distance to the band with the best units that do not overshoot it, and then crosses with any that fits.
  GRANARY_FN void repair() {
    const u32 turns = 2 * kernel_.unit_count;  // Each unit may be retained, or ceded.
    for (u32 next = 0; next < turns && any(miss(share_) > Real{});) next = sweep<Sweep::closing>(next, turns);
    for (u32 next = 0; next < turns && any(miss(share_) > Real{});) next = sweep<Sweep::crossing>(next, turns);
  }

  /// Records the child's fitness, or puts the parent back if the child is worse.
  GRANARY_FN void compete() {
    Real variance{};
    for (u32 year = 0; year < kernel_.years; ++year) variance = fma(residual_[year], residual_[year], variance);
    Real fitness = select(miss(share_) > Real{}, infeasible_fitness + miss(share_), variance);
    if (kernel_.generation > 0) {
      const Real parent = load(kernel_.parents.fitness + first_);
      for (u32 word = team_rank(); word < kernel_.words(); word += team_size) {
        const Word inherited = load(kernel_.parents.genes + u64{word} * kernel_.stride + first_);
        store(genes_at(word), select(parent < fitness, inherited, load(genes_at(word))));
      }
      fitness = min(fitness, parent);
    }
    if (team_rank() == 0) store(kernel_.children.fitness + first_, fitness);
  }

 private:
  enum class Sweep { improving, closing, crossing };

  static GRANARY_FN Word bit_in(u32 word, Word unit) {
    return select(unit >> 5 == splat(word), splat(1U) << (unit & 31U), 0U);
  }

  [[nodiscard]] GRANARY_FN u32* genes_at(u32 word) const {
    return kernel_.children.genes + u64{word} * kernel_.stride + first_;
  }
  [[nodiscard]] GRANARY_FN Word gene(u32 unit) const { return load(genes_at(unit / 32)) >> (unit % 32) & 1U; }
  [[nodiscard]] GRANARY_FN Mask retains(u32 unit) const { return gene(unit) != Word{}; }
  [[nodiscard]] GRANARY_FN Real miss(Real share) const {
    return max(max(kernel_.low - share, share - kernel_.high), 0.F);
  }

  [[nodiscard]] GRANARY_FN Real overlap(u32 unit) const {
    const float* column = kernel_.columns + u64{unit} * kernel_.years;
    Pack<Real, 4> sums{};
    for (u32 year = 0; year < kernel_.years; year += 4) {
      GRANARY_UNROLL
      for (int i = 0; i < 4; ++i) sums[i] = fma(residual_[year + i], column[year + i], sums[i]);
    }
    return (sums[0] + sums[1]) + (sums[2] + sums[3]);
  }

  /// A factor of 0 changes no value, so a lane's result does not depend on its neighbours.
  GRANARY_FN void add(u32 unit, Real factor) {
    constexpr u32 years_at_once = team_size == 1 ? 4 : 1;
    const float* column = kernel_.columns + u64{unit} * kernel_.years;
    Real* const residual = residual_;
    GRANARY_ROLLED
    for (u32 year = team_rank(), years = kernel_.years; year < years; year += years_at_once * team_size) {
      GRANARY_UNROLL
      for (u32 i = 0; i < years_at_once; ++i) residual[year + i] = fma(factor, column[year + i], residual[year + i]);
    }
    share_ = fma(factor, kernel_.units[unit].weight, share_);
  }

  GRANARY_FN void flip(u32 unit, Mask where) {
    const Real factor = select(where, select(retains(unit), -1.F, 1.F), 0.F);
    team_sync();
    add(unit, factor);
    if (team_rank() == 0) store(genes_at(unit / 32), load(genes_at(unit / 32)) ^ select(where, 1U << (unit % 32), 0U));
    team_sync();
  }

  [[nodiscard]] GRANARY_FN Mask improves(u32 unit) const {
    const SplitUnit terms = kernel_.units[unit];
    const Real sign = select(retains(unit), -1.F, 1.F);
    const Real before = miss(share_);
    const Real after = miss(fma(sign, terms.weight, share_));
    const Real slope = 2.F * overlap(unit) - kernel_.price * terms.weight;
    const Real rise = fma(sign, slope, terms.own_variance) + kernel_.stiffness * (after * after - before * before);
    return (rise < Real{}) & (kept_ != splat(unit)) & (searches_ != Word{});
  }

  /// Whether retaining the unit, or ceding it, moves the share towards the band and at most `beyond` past its edge.
  [[nodiscard]] GRANARY_FN Mask nears_band(u32 unit, bool retaining, float beyond) const {
    const Real distance = retaining ? kernel_.low - share_ : share_ - kernel_.high;
    const Mask can_move = gene(unit) == splat(retaining ? 0U : 1U);
    const Mask short_of_edge = distance > Real{};
    const Mask fits = distance + beyond >= splat(kernel_.units[unit].weight);
    return can_move & short_of_edge & fits;
  }

  // The two sweeps of repair retain at even turns, and cede at odd ones.
  template <Sweep kind>
  [[nodiscard]] GRANARY_FN u32 unit_at(u32 turn) const {
    const u32 from_last = kernel_.unit_count - 1 - turn / 2;
    if constexpr (kind == Sweep::closing) return kernel_.units[turn % 2 == 0 ? turn / 2 : from_last].next_best;
    return kind == Sweep::crossing ? from_last : turn;
  }

  template <Sweep kind>
  [[nodiscard]] GRANARY_FN Mask wants_flip(u32 turn) const {
    if constexpr (kind == Sweep::improving) return improves(turn);
    const float beyond = kind == Sweep::crossing ? kernel_.high - kernel_.low : 0.F;
    return nears_band(unit_at<kind>(turn), turn % 2 == 0, beyond);
  }

  /// Tries the turns from `first` on, one to each thread of the team, and returns the next to be tried. Only the first
  /// flip that is wanted is made, since it changes what the later turns would find.
  template <Sweep kind>
  GRANARY_FN u32 sweep(u32 first, u32 turns) {
    const Mask wanted = wants_flip<kind>(min(first + team_rank(), turns - 1));
    const u32 rank = first_in_team(any(wanted));
    if (rank == team_size) return first + team_size;
    // On a GPU the whole team flips, whichever of its threads wanted it.
    flip(unit_at<kind>(first + rank), team_size == 1 ? wanted : Word{} == Word{});
    return first + rank + 1;
  }

  const SplitGeneration& kernel_;
  u32 first_;
  Real* residual_;
  Real share_{};
  Word kept_ = splat(~0U);     ///< The mutated unit that local search must leave; none at first.
  Word searches_ = splat(1U);  ///< 0 for a child that skips local search.
};

GRANARY_FN void run(const SplitGeneration& kernel, Work work) {
  const u32 first_member = work.first / team_size;
  const Draws draws(kernel.stream, u64{kernel.generation} << 32 | first_member);
  SplitChild child(kernel, first_member, work.fast);
  if (kernel.generation == 0)
    child.draw(draws);
  else
    child.breed(draws);
  child.evaluate();
  if (kernel.local_search) child.improve();
  if (kernel.repair) child.repair();
  child.compete();
}

GRANARY_KERNEL(SplitGeneration);

}  // namespace granary::GRANARY_TARGET

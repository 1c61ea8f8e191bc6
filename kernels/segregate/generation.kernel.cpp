#include "kernels/segregate/generation.hpp"

#include "kernels/core/kernel.hpp"
#include "kernels/core/math.hpp"
#include "kernels/core/philox.hpp"

namespace granary::GRANARY_TARGET {

/// A child in the making, one to a lane. Its residual and share follow every flip, at the cost of one column.
class SplitChild {
 public:
  GRANARY_FN SplitChild(const SplitGeneration& kernel, Work work)
      : kernel_(kernel), first_(work.first), residual_(work.fast.take<Real>(kernel.years)) {}

  GRANARY_FN void draw(const Draws& draws) {
    for (u32 word = 0; word < kernel_.words(); ++word) {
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
    for (u32 word = 0; word < kernel_.words(); ++word) {
      const u32* row = kernel_.parents.genes + u64{word} * kernel_.stride;
      const Word from_mate = draws.block(1 + word)[0];
      const Word crossed = (gather(row, mate) & from_mate) | (load(row + first_) & ~from_mate);
      store(genes_at(word), crossed ^ bit_in(word, kept_) ^ bit_in(word, anywhere));
    }
  }

  GRANARY_FN void evaluate() {
    share_ = Real{};
    for (u32 year = 0; year < kernel_.years; ++year) residual_[year] = splat(kernel_.offset[year]);
    for (u32 unit = 0; unit < kernel_.unit_count; ++unit) {
      const Mask retained = retains(unit);
      if (any(retained)) add(unit, select(retained, 1.F, 0.F));
    }
  }

  /// Flips each unit in turn if that lowers the variance, net of what the change of share is worth.
  GRANARY_FN void improve() {
    for (u32 unit = 0; unit < kernel_.unit_count; ++unit) {
      const SplitUnit terms = kernel_.units[unit];
      const Real sign = select(retains(unit), -1.F, 1.F);
      const Real before = miss(share_);
      const Real after = miss(fma(sign, terms.weight, share_));
      const Real slope = 2.F * overlap(unit) - kernel_.price * terms.weight;
      const Real rise = fma(sign, slope, terms.own_variance) + kernel_.stiffness * (after * after - before * before);
      flip(unit, (rise < Real{}) & (kept_ != splat(unit)) & (searches_ != Word{}));
    }
  }

  /// Closes the distance to the band with the best units that do not overshoot it, and then crosses with any that fits.
  GRANARY_FN void repair() {
    const u32 count = kernel_.unit_count;
    for (u32 rank = 0; rank < count && any(miss(share_) > Real{}); ++rank) {
      step(kernel_.units[rank].next_best, 1.F, kernel_.low, 0.F);
      step(kernel_.units[count - 1 - rank].next_best, -1.F, kernel_.high, 0.F);
    }
    for (u32 unit = count; unit-- > 0 && any(miss(share_) > Real{});) {
      step(unit, 1.F, kernel_.low, kernel_.high - kernel_.low);
      step(unit, -1.F, kernel_.high, kernel_.high - kernel_.low);
    }
  }

  /// Records the child's fitness, or puts the parent back if the child is worse.
  GRANARY_FN void compete() {
    Real variance{};
    for (u32 year = 0; year < kernel_.years; ++year) variance = fma(residual_[year], residual_[year], variance);
    Real fitness = select(miss(share_) > Real{}, infeasible_fitness + miss(share_), variance);
    if (kernel_.generation > 0) {
      const Real parent = load(kernel_.parents.fitness + first_);
      for (u32 word = 0; word < kernel_.words(); ++word) {
        const Word inherited = load(kernel_.parents.genes + u64{word} * kernel_.stride + first_);
        store(genes_at(word), select(parent < fitness, inherited, load(genes_at(word))));
      }
      fitness = min(fitness, parent);
    }
    store(kernel_.children.fitness + first_, fitness);
  }

 private:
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
    const float* column = kernel_.columns + u64{unit} * kernel_.years;
    const ScratchArray<Real> residual = residual_;
    for (u32 year = 0, years = kernel_.years; year < years; year += 4) {
      GRANARY_UNROLL
      for (u32 i = 0; i < 4; ++i) residual[year + i] = fma(factor, column[year + i], residual[year + i]);
    }
    share_ = fma(factor, kernel_.units[unit].weight, share_);
  }

  GRANARY_FN void flip(u32 unit, Mask where) {
    if (!any(where)) return;
    add(unit, select(where, select(retains(unit), -1.F, 1.F), 0.F));
    store(genes_at(unit / 32), load(genes_at(unit / 32)) ^ select(where, 1U << (unit % 32), 0U));
  }

  /// Moves the share towards an edge of the band by one unit, where that passes the edge by no more than `beyond`.
  GRANARY_FN void step(u32 unit, float direction, float edge, float beyond) {
    const Real distance = direction * (edge - share_);
    const Mask can_move = gene(unit) == splat(direction > 0 ? 0U : 1U);
    const Mask short_of_edge = distance > Real{};
    const Mask fits = distance + beyond >= splat(kernel_.units[unit].weight);
    flip(unit, can_move & short_of_edge & fits);
  }

  const SplitGeneration& kernel_;
  u32 first_;
  ScratchArray<Real> residual_;
  Real share_{};
  Word kept_ = splat(~0U);     ///< The mutated unit that local search must leave; none at first.
  Word searches_ = splat(1U);  ///< 0 for a child that skips local search.
};

GRANARY_FN void run(const SplitGeneration& kernel, Work work) {
  const Draws draws(kernel.stream, u64{kernel.generation} << 32 | work.first);
  SplitChild child(kernel, work);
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

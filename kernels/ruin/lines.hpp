#pragma once

#include "kernels/copula/frailty.hpp"
#include "kernels/copula/t_scale.hpp"
#include "kernels/core/kernel.hpp"
#include "kernels/core/philox.hpp"
#include "kernels/ruin/ruin.hpp"

namespace granary::GRANARY_TARGET {

/// An outcome of the table that starts at `first`. The word's high part picks a column, and the rest decides in it.
GRANARY_FN Word choose(const AliasTables& tables, Word first, Word word) {
  const Word column = multiply_high(word, tables.size);
  const Word entry = first + column;
  return select(word * tables.size < gather(tables.threshold, entry), column, gather(tables.alias, entry));
}

/// The value at a random place in a stratum that holds a cubic.
GRANARY_FN Real value_in_stratum(const float* cubics, Word stratum, Word word) {
  const Real x = uniform(word);
  Real value = gather(cubics + 3, stratum * 4U);
  GRANARY_UNROLL
  for (int power = 2; power >= 0; --power) value = fma(value, x, gather(cubics + power, stratum * 4U));
  return value;
}

/// Steps the autoregression of the lanes' paths, a stretch of periods at a time. Each stage is a short loop over the
/// stretch, whose turns a CPU can overlap. A step is a period's place within its stretch.
class Lines {
 public:
  GRANARY_FN Lines(const RuinProcess& process, u64 first_path, Scratch& scratch)
      : process_(process),
        draws_(process.stream, first_path),
        words_(scratch.take<Word>(4 * process.blocks())),
        values_(scratch.take<Real>((process.stretch + 1) * process.lines)) {
    for (u32 line = 0; line < process.lines; ++line) row(process.stretch)[line] = Real{};
  }

  /// A word that no period uses.
  [[nodiscard]] GRANARY_FN Word spare_word() const { return draws_.block(~0U)[0]; }

  /// Draws the next stretch's words, or for a copula the bits of its normals.
  GRANARY_FN void begin_stretch() {
    for (u32 line = 0; line < process_.lines; ++line) row(0)[line] = row(process_.stretch)[line];
    for (u32 block = 0; block < process_.blocks(); ++block) store_block(block, draws_.block(next_block_++));
    for (u32 block = 0; block < process_.blocks() && process_.copula.rank > 0; ++block) {
      const ScratchArray<Word> words = words_ + 4 * block;
      store_block(block, bits(normals(Pack<Word, 4>{{words[0], words[1], words[2], words[3]}})));
    }
  }

  /// Draws innovations from strata that are equally likely residuals.
  GRANARY_FN void draw_residuals(u32 step) {
    const RuinStrata& strata = process_.strata;
    Word residual{};
    for (u32 line = 0; line < process_.lines; ++line) {
      if (line < strata.sources) residual = multiply_high(words(step)[line], strata.choice.size);
      row(step + 1)[line] = gather(strata.values + line * strata.choice.size, residual);
    }
  }

  /// Draws them from a tilted table of the strata, and returns the log likelihood ratio.
  GRANARY_FN Real draw_tilted(u32 step, Word table) {
    const RuinStrata& strata = process_.strata;
    Real log_ratio{};
    Word stratum{};
    for (u32 line = 0; line < process_.lines; ++line) {
      if (line < strata.sources) {
        const Word first = (table * strata.sources + line) * strata.choice.size;
        stratum = choose(strata.choice, first, words(step)[line]);
        log_ratio = log_ratio + gather(strata.log_ratio, first + stratum);
      }
      const Word entry = stratum + line * strata.choice.size;
      row(step + 1)[line] = strata.cubic != 0
                                ? value_in_stratum(strata.values, entry, words(step)[strata.sources + line])
                                : gather(strata.values, entry);
    }
    return log_ratio;
  }

  /// Draws the normal scores of the copula, which take_margins() turns into innovations.
  GRANARY_FN void draw_scores(u32 step) {
    const RuinCopula& copula = process_.copula;
    const ScratchArray<Word> normal = words(step);
    const Real scale = copula.t_table != nullptr ? t_scale(*copula.t_table, from_bits(normal[copula.rank])) : Real{};
    for (u32 line = 0; line < process_.lines; ++line) {
      Real z{};
      for (u32 i = 0; i < min(copula.rank, line + 1); ++i)
        z = fma(from_bits(normal[i]), copula.factor[line * copula.rank + i], z);
      row(step + 1)[line] = copula.t_table != nullptr ? t_score(*copula.t_table, z, scale) : z;
    }
  }

  /// The same under a Gumbel or Clayton copula.
  GRANARY_FN void draw_frailty_scores(u32 step) {
    const FrailtyTable& table = *process_.copula.frailty;
    const ScratchArray<Word> normal = words(step);
    const Real shared = shared_frailty(table, from_bits(normal[process_.lines]), from_bits(normal[process_.lines + 1]));
    for (u32 line = 0; line < process_.lines; ++line)
      row(step + 1)[line] = frailty_score(table, from_bits(normal[line]), shared);
  }

  GRANARY_FN void take_margins(u32 steps) {
    for (u32 line = 0; line < process_.lines; ++line)
      for (u32 step = 1; step <= steps; ++step)
        row(step)[line] = evaluate(process_.copula.margins[line], row(step)[line]);
  }

  /// Completes a period whose innovations are drawn, and returns the discounted cumulative net loss.
  GRANARY_FN Real advance(u32 step, u32 period) {
    const float* coefficient = process_.coefficients;
    const ScratchArray<Real> last = row(step), now = row(step + 1);
    Real loss{};
    for (u32 line = 0; line < process_.lines; ++line) {
      Real value = now[line];
      for (u32 other = 0; other < process_.lines; ++other) value = fma(last[other], *coefficient++, value);
      now[line] = value;
      loss = fma(value, process_.signs[line], loss);
    }
    return total_ = fma(loss, process_.discount[period], total_);
  }

 private:
  /// Row 0 is the period before the stretch.
  [[nodiscard]] GRANARY_FN ScratchArray<Real> row(u32 number) const { return values_ + number * process_.lines; }
  [[nodiscard]] GRANARY_FN ScratchArray<Word> words(u32 step) const { return words_ + step * process_.words; }

  GRANARY_FN void store_block(u32 block, const Pack<Word, 4>& drawn) {
    GRANARY_UNROLL
    for (int i = 0; i < 4; ++i) words_[4 * block + i] = drawn[i];
  }

  const RuinProcess& process_;
  Draws draws_;
  ScratchArray<Word> words_;
  ScratchArray<Real> values_;
  u32 next_block_ = 0;
  Real total_{};
};

}  // namespace granary::GRANARY_TARGET

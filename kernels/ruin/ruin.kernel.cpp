#include "kernels/ruin/lines.hpp"
#include "kernels/tally/encode.hpp"

namespace granary::GRANARY_TARGET {

// Records the first time that a path's cumulative net loss passes each capital.
class GridWatch {
 public:
  GRANARY_FN GridWatch(const RuinGrid& grid, const Records& records, Work& work)
      : grid_(grid), records_(records), first_(work.first), peak_(work.fast.take<Real>(grid.premiums)) {
    for (u32 premium = 0; premium < grid.premiums; ++premium) peak_[premium] = splat(grid.least_capital);
    for (u32 row = 0; row < 2 * grid.premiums * grid.capitals; ++row) record(records, row, first_, splat(no_code));
  }

  GRANARY_FN void observe(u32 premium, Word period, Real loss) {
    const Real peak = peak_[premium];
    if (!any(loss > peak)) return;
    peak_[premium] = max(peak, loss);
    for (u32 i = 0; i < grid_.capitals; ++i) {
      const float capital = grid_.capital[i];
      const Real first_deficit = select(peak > capital, 0.F, loss - capital);  // 0 for a path that was ruined before.
      const Mask ruined = first_deficit > 0.F;
      if (!any(ruined)) continue;
      const u32 row = 2 * (premium * grid_.capitals + i);
      amend(row, ruined, encode_count(period));
      amend(row + 1, ruined, encode(grid_.deficit, loss - capital));
    }
  }

 private:
  GRANARY_FN void amend(u32 row, Mask where, Word codes) const {
    const Word recorded = load(records_.codes + (u64{row} * records_.stride + first_));
    record(records_, row, first_, select(where, codes, recorded));
  }

  const RuinGrid& grid_;
  const Records& records_;
  u32 first_;
  ScratchArray<Real> peak_;
};

GRANARY_FN void run(const RuinPaths& kernel, Work work) {
  Lines lines(kernel.process, kernel.records.first_path + work.first, work.fast);
  GridWatch watch(kernel.grid, kernel.records, work);
  const float* drift = kernel.drift;
  for (u32 first = 0; first < kernel.periods; first += kernel.process.stretch) {
    const u32 steps = min(kernel.process.stretch, kernel.periods - first);
    lines.begin_stretch();
    if (kernel.process.copula.frailty != nullptr) {
      for (u32 step = 0; step < steps; ++step) lines.draw_frailty_scores(step);
      lines.take_margins(steps);
    } else if (kernel.process.copula.rank > 0) {
      for (u32 step = 0; step < steps; ++step) lines.draw_scores(step);
      lines.take_margins(steps);
    } else {
      for (u32 step = 0; step < steps; ++step) lines.draw_residuals(step);
    }
    for (u32 step = 0; step < steps; ++step) {
      const Real loss = lines.advance(step, first + step);
      for (u32 premium = 0; premium < kernel.grid.premiums; ++premium)
        watch.observe(premium, splat(first + step), loss + *drift++);
    }
  }
}

GRANARY_FN Word scheduled_table(const TiltSchedule& schedule, Word target, Word level, u32 period) {
  const Word direction = gather(schedule.direction, max(target, period) - period);
  const Word entry = direction * schedule.levels + min(level + schedule.fade[period], schedule.levels - 1);
  return select(target < period, 0U, gather(schedule.table, entry));
}

// A path's weight is its likelihood ratio, over the probability of its target n, times n's share of
// sum_m exp(theta(m) excess(m)). The shares of any path add up to 1, so the mean is unbiased whatever the tables are.
GRANARY_FN void run(const TiltedRuinPaths& kernel, Work work) {
  constexpr float most_exponent = 70;  // The sum then stays within a float.
  const TiltSchedule& schedule = kernel.schedule;
  Lines lines(kernel.process, kernel.records.first_path + work.first, work.fast);
  const Word target = choose(schedule.target, Word{}, lines.spare_word());
  const Word level = gather(schedule.level, target);
  Real log_weight = gather(schedule.log_weight, target);
  Real shares{};
  Real deficit{};
  for (u32 first = 0; first < schedule.target.size; first += kernel.process.stretch) {
    const u32 end = min(first + kernel.process.stretch, schedule.target.size);
    lines.begin_stretch();
    for (u32 period = first; period < end; ++period)
      log_weight = log_weight + lines.draw_tilted(period - first, scheduled_table(schedule, target, level, period));
    for (u32 period = first; period < end; ++period) {
      const Real excess = lines.advance(period - first, period) + kernel.drift[period];
      deficit = select(deficit > 0.F, deficit, excess);
      const Real exponent = max(min(excess * schedule.tilt[period], most_exponent), -most_exponent);
      shares = shares + exp(exponent);
      log_weight = select(target == period, log_weight + exponent, log_weight);
    }
  }
  const Real weight = exp(log_weight - log(shares));
  const Pack<Real, 3> values{{weight, weight * deficit, fma(weight, deficit, weight)}};
  GRANARY_UNROLL
  for (int row = 0; row < 3; ++row)
    record(kernel.records, row, work.first, select(deficit > 0.F, encode(kernel.axis, values[row]), no_code));
}

GRANARY_FN void run(const PoissonRuinPaths& kernel, Work work) {
  const Draws draws(kernel.stream, kernel.records.first_path + work.first);
  GridWatch watch(kernel.grid, kernel.records, work);
  const ScratchArray<Real> loss = work.fast.take<Real>(kernel.grid.premiums);
  for (u32 premium = 0; premium < kernel.grid.premiums; ++premium) loss[premium] = Real{};
  Wide clock = widen(Real{});
  for (u32 number = 0;; ++number) {
    const Pack<Word, 4> words = draws.block(number);
    const Real wait = exponential(words[0]) * kernel.mean_wait;
    clock = clock + widen(wait);
    const Real time = min(narrow(clock), kernel.horizon);
    const Mask running = time < kernel.horizon;
    if (!any(running)) return;
    const Word stratum = choose(kernel.claims.choice, Word{}, words[1]);
    const Real claim = value_in_stratum(kernel.claims.values, stratum, words[2]);
    for (u32 premium = 0; premium < kernel.grid.premiums; ++premium) {
      loss[premium] = select(running, loss[premium] + fma(wait, -kernel.premium[premium], claim), loss[premium]);
      watch.observe(premium, truncate(time), loss[premium]);
    }
  }
}

GRANARY_KERNEL(RuinPaths);
GRANARY_KERNEL(TiltedRuinPaths);
GRANARY_KERNEL(PoissonRuinPaths);

}  // namespace granary::GRANARY_TARGET

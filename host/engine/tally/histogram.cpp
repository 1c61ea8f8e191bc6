#include "host/engine/tally/histogram.hpp"

#include <algorithm>
#include <cmath>

#include "host/base/core/fail.hpp"

namespace granary {
namespace {

constexpr double codes_per_octave = 0x1p23;
constexpr u32 codes_per_bin = 1U << bin_shift;
constexpr u32 guard_bin = 1;

// The bins that values up to `size` units need, with one to spare.
u32 bins_for(double size) {
  int exponent = 0;
  const double fraction = std::frexp(1 + std::max(size, 0.0), &exponent);
  return static_cast<u32>((exponent - 2 + 2 * fraction) * codes_per_octave / codes_per_bin) + 2;
}

}  // namespace

double rank_at(double p, u64 count) { return std::ceil(p * count * (1 - 4e-16)); }

Axis make_axis(double unit, double lowest, double highest) {
  const double reach = std::max(-lowest, highest);
  if (!(reach < 1e36))
    reject("amounts could reach {:.3g}, beyond the range of the simulation; use larger units", reach);
  // The unit is rounded down to a power of two, so that rounding in its own computation does not change the bins. Round
  // inputs often give a unit at a power of two, so the edge between two choices is moved a little off it.
  constexpr double off_the_edge = 1.0000123;
  const double raised_unit = std::max({unit, reach * 0x1p-39, 1e-30});
  const double inverse = std::ldexp(1.0, -std::ilogb(raised_unit * off_the_edge));
  const u32 zero = guard_bin + 1 + bins_for(-lowest * inverse);
  return {static_cast<float>(inverse), zero << bin_shift, guard_bin << bin_shift,
          (zero + bins_for(highest * inverse)) << bin_shift};
}

u32 count_code(u32 number) { return (guard_bin + 1 + number) << bin_shift; }

Axis counting_axis(u32 most) {
  return {1.F, (guard_bin + 1) << bin_shift, guard_bin << bin_shift, (guard_bin + 2 + most) << bin_shift};
}

double decode(const Axis& axis, double code) {
  const double octaves = std::abs(code - axis.zero) / codes_per_octave;
  const int whole = static_cast<int>(octaves);
  const double size = static_cast<double>(u64{1} << std::min(whole, 63)) * (1 + (octaves - whole)) - 1;
  return std::copysign(size / axis.inverse_unit, code - axis.zero);
}

Estimate share_of(double hits, double trials) {
  const double share = hits / trials;
  return {share, std::sqrt(share * (1 - share) / trials)};
}

Histogram::Histogram(const Axis& axis, std::span<const Bin> bins)
    : clipped_(bins[guard_bin].count + bins.back().count) {
  for (u32 bin = guard_bin; bin < bins.size(); ++bin) {
    const auto [count, sum] = bins[bin];
    if (count == 0) continue;
    const double position = static_cast<double>(sum) / count;
    const double code = static_cast<double>(bin) * codes_per_bin + position;
    // A bin far fuller than its neighbours holds a point mass, whose values are not spread.
    const u64 beside = std::max(bins[bin - 1].count, bin + 1 < bins.size() ? bins[bin + 1].count : 0);
    const double spread = std::min(1.0, 3.0 * beside / count);
    const double mean = decode(axis, code);
    const double reach = decode(axis, code + spread * std::min(position, codes_per_bin - position)) - mean;
    count_ += count;
    cells_.push_back({bin, count, count_, mean, reach});
  }
}

Estimate Histogram::mean() const {
  return mean_of([](double x) { return x; });
}

Estimate Histogram::mean_of(const std::function<double(double)>& f) const {
  if (count_ == 0) return {};
  double mean = 0;
  double squares = 0;
  for (const Cell& cell : cells_) {
    const double value = f(cell.mean);
    const double step = value - mean;
    mean += step * (static_cast<double>(cell.count) / cell.through);
    squares += step * (value - mean) * cell.count;
  }
  return {mean, count_ > 1 ? std::sqrt(std::max(squares, 0.0) / (count_ - 1) / count_) : absent};
}

Estimate Histogram::deviation() const {
  if (count_ < 2) return {};
  const double centre = mean().value;
  const Estimate variance = mean_of([&](double x) { return square(x - centre); });
  const double deviation = std::sqrt(variance.value * count_ / (count_ - 1));
  return {deviation, deviation > 0 ? variance.se / (2 * deviation) : 0};
}

const Histogram::Cell& Histogram::cell_of_rank(double rank) const {
  return *std::ranges::lower_bound(cells_, std::min<double>(rank, count_), {}, &Cell::through);
}

double Histogram::at_rank(double rank) const {
  rank = std::clamp<double>(rank, 1, count_);
  const Cell& cell = cell_of_rank(rank);
  const double rank_in_cell = rank - (cell.through - cell.count);
  const double offset = (2 * rank_in_cell - 1) / cell.count - 1;  // Between -1 and 1.
  return cell.mean + cell.reach * offset;
}

Estimate Histogram::quantile(double p) const {
  if (count_ == 0) return {};
  const double rank = rank_at(p, count_);
  const double deviation = std::sqrt(p * (1 - p) * count_);
  // Two deviations either way steady the estimate of the slope.
  const double low = std::max(std::floor(rank - 2 * deviation), 1.0);
  const double high = std::min<double>(std::ceil(rank + 2 * deviation), count_);
  return {at_rank(rank), high > low ? deviation * (at_rank(high) - at_rank(low)) / (high - low) : absent};
}

void Histogram::for_each_bin(const std::function<void(double, u64)>& visit) const {
  for (const Cell& cell : cells_) visit(cell.mean, cell.count);
}

Histogram::Cut Histogram::cut(double p) const {
  const Cell& cell = cell_of_rank(rank_at(p, count_));
  return {cell.bin, std::clamp((cell.through - p * count_) / cell.count, 0.0, 1.0)};
}

Estimate Histogram::tail_mean(double p) const {
  if (count_ == 0) return {};
  const double edge = cell_of_rank(rank_at(p, count_)).mean;
  const Estimate excess = mean_of([&](double x) { return std::max(x - edge, 0.0); });
  return {edge + excess.value / (1 - p), excess.se / (1 - p)};
}

Estimate Histogram::share_at_most(double x) const {
  if (count_ == 0) return {};
  const auto cell = std::ranges::upper_bound(cells_, x, {}, [](const Cell& c) { return c.mean + c.reach; });
  if (cell == cells_.end()) return share_of(count_, count_);
  const double part = cell->reach > 0 ? std::max(0.0, (x - cell->mean + cell->reach) / (2 * cell->reach)) : 0;
  return share_of(cell->through - (1 - part) * cell->count, count_);
}

}  // namespace granary

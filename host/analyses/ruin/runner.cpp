#include "host/analyses/ruin/runner.hpp"

#include <algorithm>
#include <cmath>

#include "host/base/core/invariant.hpp"
#include "host/base/core/progress.hpp"

namespace granary::ruin {

Tally Runner::run(const Experiment& experiment, const std::string& what) {
  Tally tally = simulate(machine, experiment, simulation.paths, progress_as(progress, what));
  tally.add_to(digest);
  return tally;
}

void note_rare_ruin(const std::vector<Cell>& cells, Runner& runner, const std::string& label,
                    const std::string& advice) {
  const auto is_rare = [&](const Cell& cell) {
    return cell.method == "plain" && cell.probability.value * runner.simulation.paths < 100;
  };
  if (std::ranges::any_of(cells, is_rare))
    runner.notes.warn("{}: some probabilities rest on under 100 ruined paths, and 0 means only under about {:.1g}; {}",
                      label, 3.0 / runner.simulation.paths, advice);
}

GridRows::GridRows(const Surplus& surplus, double unit)
    : surplus_(surplus), unit_(unit), deficit_(make_axis(0x1p-6, 0, 0x1p33)) {}

Layout GridRows::layout() const {
  Layout layout;
  for (std::size_t cell = 0; cell < surplus_.cells(); ++cell) {
    layout.add(counting_axis(surplus_.horizon));
    layout.add(deficit_);
  }
  return layout;
}

RuinGrid GridRows::on(Arena& arena) const {
  ensure(surplus_.cells() > 0, "a grid has a premium and a capital");
  ensure(std::ranges::min(surplus_.capitals) >= 0, "the kernel takes every path to start solvent");
  const std::vector<float> capitals = to_floats(surplus_.capitals, 1 / unit_);
  return {static_cast<u32>(surplus_.premiums.size()), static_cast<u32>(capitals.size()), arena.keep(capitals),
          std::ranges::min(capitals), deficit_};
}

void GridRows::read(const Tally& tally, double moment_limit, std::vector<Cell>& cells, Notes& notes) const {
  if (moment_limit <= 2)
    notes.warn("the claims have an infinite {}, so the deficit at ruin is given no {}",
               moment_limit <= 1 ? "mean" : "variance", moment_limit <= 1 ? "mean" : "standard error");
  for (u32 i = 0; i < cells.size(); ++i) {
    Cell& cell = cells[i];
    const std::vector<u64> counts = tally.counts(2 * i);
    double ruined = 0;
    for (u32 period = 0; period < surplus_.horizon; ++period) {
      ruined += counts[period];
      cell.by_period.push_back(ruined / tally.paths);
    }
    cell.probability = share_of(ruined, tally.paths);
    cell.method = "plain";
    const Histogram deficits = tally.histogram(2 * i + 1);
    if (moment_limit > 1 && deficits.clipped() > 0)
      notes.warn("some deficits are too large to record, so their mean is not given");
    if (moment_limit > 1 && deficits.clipped() == 0)
      cell.deficit = {deficits.mean().value * unit_, moment_limit > 2 ? deficits.mean().se * unit_ : absent};
  }
}

std::vector<float> to_floats(std::span<const double> values, double factor) {
  constexpr double smallest = 1e-30;  // Products of smaller values would be subnormal, and slow.
  constexpr double largest = 1e34;    // A float holds the sum of most_periods of these.
  std::vector<float> floats;
  floats.reserve(values.size());
  for (const double value : values) {
    const double scaled = std::clamp(value * factor, -largest, largest);
    floats.push_back(std::abs(scaled) < smallest ? 0.F : static_cast<float>(scaled));
  }
  return floats;
}

}  // namespace granary::ruin

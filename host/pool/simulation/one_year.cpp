#include "host/pool/simulation/one_year.hpp"
#include "host/base/core/progress.hpp"

#include <algorithm>

namespace granary::pool {

u32 OneYear::add(const YearRow& row) {
  rows_.push_back(row);
  return static_cast<u32>(rows_.size() - 1);
}

double OneYear::reach(const YearRow& row) const {
  const Interval range = program_.range(row.slot, 0);
  return 1.001 * std::max(range.high - row.centre, row.centre - range.low);
}

u32 OneYear::plain_row(u32 slot, double mean, double spread) {
  if (const auto found = row_of_slot_.find(slot); found != row_of_slot_.end()) return found->second;
  const Interval range = program_.range(slot, 0);
  const auto centre = static_cast<float>(mean);
  const double slack = 1e-5 * (range.high - range.low);
  const Axis axis =
      make_axis(spread / 2, range.low - centre - std::min(slack, 1e-3 * mean), range.high - centre + slack);
  return row_of_slot_[slot] = add({.axis = axis, .slot = slot, .centre = centre});
}

u32 OneYear::product_row(u32 a, u32 b) {
  const YearRow first = rows_[a];
  const YearRow second = rows_[b];
  const double most = reach(first) * reach(second);
  const Axis axis = make_axis(1.0 / first.axis.inverse_unit / second.axis.inverse_unit, -most, most);
  return add({axis, second.axis, first.slot, first.centre, YearRow::product, second.slot, second.centre});
}

u32 OneYear::tail_row(u32 a, u32 b, Histogram::Cut cut) {
  const YearRow first = rows_[a];
  const YearRow second = rows_[b];
  return add({first.axis, second.axis, first.slot, first.centre, YearRow::tail, second.slot, second.centre, cut.bin,
              static_cast<float>(cut.share)});
}

Experiment OneYear::experiment(u64 seed, Purpose purpose, bool shocked) const {
  Experiment experiment;
  for (const YearRow& row : rows_) experiment.layout.add(row.axis);
  experiment.work_per_path = program_.work() + rows_.size();
  experiment.bind = [=, this](Device& device) {
    Arena arena(device);
    const YearKernel kernel{program_.upload(arena, seed, purpose, shocked), static_cast<u32>(rows_.size()),
                            arena.keep(rows_)};
    return program_.recorder(device, kernel, arena);
  };
  return experiment;
}

Tally OneYear::simulate(Machine& machine, const Simulation& simulation, Purpose purpose, bool shocked,
                        const Progress& progress) const {
  return granary::simulate(machine, experiment(simulation.seed, purpose, shocked), simulation.pricing_draws, progress);
}

Tally OneYear::simulate_in_blocks(Machine& machine, const Simulation& simulation, Purpose purpose, bool shocked,
                                  const Progress& progress, const std::function<void(const Tally&)>& on_block) const {
  const u64 draws = simulation.pricing_draws;
  const u64 block_size = padded(ceil_div(draws, pricing_blocks));
  const Experiment drawn = experiment(simulation.seed, purpose, shocked);
  Simulator simulator(machine, drawn, block_size);
  Tally whole(drawn.layout);
  const u64 blocks = ceil_div(draws, block_size);
  for (u64 done = 0; done < blocks; ++done) {
    const u64 first = done * block_size;
    simulator.run(first, std::min(block_size, draws - first), progress_as(progress, "draws", done, blocks));
    const Tally block = simulator.collect();
    on_block(block);
    whole.merge(block);
  }
  return whole;
}

}  // namespace granary::pool

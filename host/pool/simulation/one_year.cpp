#include "host/pool/simulation/one_year.hpp"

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
    return draws_sobol() ? program_.sobol_recorder(device, kernel, arena) : program_.recorder(device, kernel, arena);
  };
  return experiment;
}

Tally OneYear::simulate(Machine& machine, const Simulation& simulation, Purpose purpose, bool shocked,
                        const Progress& progress, const OnBlock& on_block) const {
  const u64 draws = simulation.pricing_draws;
  const u64 block_size = draws_sobol() || on_block ? padded(ceil_div(draws, pricing_blocks)) : draws;
  std::vector<PathBlock> blocks;
  for (u64 first = 0; first < draws; first += block_size)
    blocks.push_back(
        {draws_sobol() ? first_path_of_scramble(blocks.size()) : first, std::min(block_size, draws - first)});
  return granary::simulate(machine, experiment(simulation.seed, purpose, shocked), blocks, progress, on_block);
}

}  // namespace granary::pool

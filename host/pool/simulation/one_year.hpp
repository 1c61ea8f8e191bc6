#pragma once

#include "host/engine/tally/simulator.hpp"
#include "host/pool/simulation/slots.hpp"
#include "kernels/pool/pool.hpp"

namespace granary::pool {

/// One-year draws of chosen amounts, on a stream of their own.
class OneYear {
 public:
  explicit OneYear(const LossTables& tables) : program_(tables, 1) {}

  SlotProgram& program() { return program_; }

  /// A row for a slot, about whose mean and spread the histogram is laid out. A slot has one such row.
  u32 plain_row(u32 slot, double mean, double spread);
  /// (a - its centre) (b - its centre), for two plain rows.
  u32 product_row(u32 a, u32 b);
  /// (a - its centre) where b lies in its tail, and 0 elsewhere.
  u32 tail_row(u32 a, u32 b, Histogram::Cut cut);

  /// What a plain row's values are recorded less.
  [[nodiscard]] double centre(u32 row) const { return rows_[row].centre; }
  [[nodiscard]] bool empty() const { return rows_.empty(); }
  [[nodiscard]] bool draws_sobol() const { return program_.has_sobol_points(); }

  /// The draws fall into pricing_blocks blocks, whose own tallies `on_block` sees. Where the tables have Sobol points,
  /// each block is a scramble of its own.
  using OnBlock = std::function<void(const Tally&)>;
  Tally simulate(Machine& machine, const Simulation& simulation, Purpose purpose, bool shocked,
                 const Progress& progress = {}, const OnBlock& on_block = {}) const;

  /// For a caller that wants the draws themselves. It refers to this pass.
  [[nodiscard]] Experiment experiment(u64 seed, Purpose purpose, bool shocked) const;

 private:
  u32 add(const YearRow& row);
  [[nodiscard]] double reach(const YearRow& row) const;

  SlotProgram program_;
  std::vector<YearRow> rows_;
  std::map<u32, u32> row_of_slot_;
};

}  // namespace granary::pool

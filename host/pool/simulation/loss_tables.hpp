#pragma once

#include <optional>

#include "host/base/core/notes.hpp"
#include "host/base/core/thread_pool.hpp"
#include "host/engine/device/aliases.hpp"
#include "host/pool/simulation/loss_cost.hpp"
#include "kernels/copula/frailty_table.hpp"
#include "kernels/copula/t_table.hpp"

namespace granary::pool {

/// A year-loss table as a device draws it: see LossExtension.
struct TableYears {
  std::vector<float> loss_costs;
  Aliases choice;
};

/// See SobolPoints.
struct SobolTables {
  std::vector<u32> directions;
  Curve normal_size;
};

/// A case's losses as a device draws them. They are made once with the C library's functions and then stored, so that
/// every node draws from the same bits.
struct LossTables {
  std::vector<Curve> curves;
  std::vector<double> table_error;
  std::vector<double> mean;  ///< Of each series' loss cost, with any shock.

  std::size_t rank = 0;
  std::vector<float> factor;  ///< Series by rank. Empty if they are independent.
  std::optional<TTable> t_table;

  float shock_threshold = 0;
  float shock_loss_cost = 0;

  /// Only in the copy that with_sobol_points() makes for a pricing pass.
  std::optional<SobolTables> sobol;

  std::optional<FrailtyTable> frailty;
  double persistence = 0;
  std::shared_ptr<const TableYears> table_years;

  /// Sets the last two, which follow from the study by exact arithmetic and so are not stored.
  void take_from_study(const Case& owner, const Simulation& simulation);

  /// The largest loss cost that a series can draw, before any drift.
  [[nodiscard]] double largest(std::size_t series) const;
};

/// Notes say what was repaired, floored or tabulated poorly.
LossTables tabulate_losses(const Case& owner, const Simulation& simulation, const std::vector<LossCost>& laws,
                           ThreadPool& pool, Notes& notes);

}  // namespace granary::pool

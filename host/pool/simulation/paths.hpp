#pragma once

#include "host/engine/tally/simulator.hpp"
#include "host/pool/simulation/fund_tables.hpp"
#include "host/pool/simulation/model_groups.hpp"
#include "host/pool/simulation/prepare.hpp"
#include "host/pool/simulation/slots.hpp"
#include "kernels/pool/pool.hpp"

namespace granary::pool {

enum class Recording {
  everything,
  ends,  ///< The rows of a passive model's years between the first and the last hold nothing, and take little memory.
  peaks  ///< Row m is the peak of model m, from which its capital follows, and there are no other rows.
};

/// A prepared case as the tables of the pool kernel. It refers to the case, which must outlive it.
class Paths {
 public:
  /// With a group, its models alone are run, and they are numbered as in the group.
  Paths(const PreparedCase& prepared, const Simulation& simulation, Recording recording = Recording::everything,
        const ModelGroup& group = {});
  Paths(const Paths&) = delete;
  Paths& operator=(const Paths&) = delete;

  [[nodiscard]] const Experiment& experiment() const { return experiment_; }

  [[nodiscard]] const Simulation& simulation() const { return simulation_; }
  [[nodiscard]] const LossTables& losses() const { return losses_; }
  /// See break_even.hpp. The kernel of managed funds allows for rounding by itself.
  [[nodiscard]] double rounding_allowance(std::size_t model) const { return placed_[model].allowance; }
  /// Absent for a passive model.
  [[nodiscard]] const std::optional<FundScales>& fund(std::size_t model) const { return placed_[model].fund; }

  /// The row of a model's year, counted from 0, and the rows that follow its years.
  [[nodiscard]] u32 row(std::size_t model, int year) const;
  [[nodiscard]] u32 row(std::size_t model, PoolRow closing) const { return row(model, years_ - 1) + 1 + closing; }
  /// These two are for managed funds alone.
  [[nodiscard]] u32 row(std::size_t model, FundRow closing) const { return row(model, years_ - 1) + 1 + closing; }
  [[nodiscard]] u32 rate_row(std::size_t model, int year) const { return row(model, year) - 1; }

  /// The surplus at the end of a year is growth (initial surplus - drift - D), where D is what the year's row records.
  [[nodiscard]] double growth(int year) const { return growth_[year]; }
  [[nodiscard]] double drift(std::size_t model, int year) const { return placed_[model].drift[year]; }

  /// Adds the prices as the kernel gets them: the floats of each model, year and band.
  void add_prices_to(Digest& digest) const;

 private:
  /// Where a model's rows lie, and how to read them. The passive models' rows come first.
  struct Placed {
    u32 first_row = 0;
    double allowance = 0;
    std::vector<double> drift;
    std::optional<FundScales> fund;
  };
  [[nodiscard]] bool peaks_only() const { return recording_ == Recording::peaks; }
  Placed add_model(const Contract& contract, double allowance);
  Placed add_fund(const Contract& contract);

  const LossTables& losses_;
  SlotProgram program_;
  FundTables funds_;
  Simulation simulation_;
  int years_;
  Recording recording_;
  std::vector<Placed> placed_;
  std::vector<float> initial_surpluses_;
  std::vector<double> growth_;
  std::vector<PoolModel> models_;
  std::vector<ModelYear> model_years_;
  std::vector<RecoveryBand> bands_;
  Experiment experiment_;
};

}  // namespace granary::pool

#pragma once

#include "host/engine/tally/tally.hpp"
#include "host/pool/simulation/slots.hpp"
#include "kernels/pool/fund.hpp"

namespace granary::pool {

/// What is needed to read a fund's rows.
struct FundScales {
  std::vector<double> centres;  ///< Of the closing surplus, by year.
  double first_loss_centre = 0;
  /// The most that the fund could ever have to pay, discounted. No larger capital is looked for.
  double capital_bound = 0;
};

/// Managed funds as the tables of the fund kernel.
class FundTables {
 public:
  /// The funds are followed from `first_year`, counted from 0, to the last of the program's `years`.
  FundTables(SlotProgram& program, const LossTables& losses, double interest, int years, int first_year = 0)
      : program_(program), losses_(losses), interest_(interest), years_(years), first_year_(first_year) {}

  /// Adds a fund that is followed through a whole run, and its rows.
  FundScales add(const Contract& contract, Layout& layout);
  /// Adds a fund that is restarted from this surplus, and its one row.
  void add_restarted(const Contract& contract, double surplus, Layout& layout);

  [[nodiscard]] bool empty() const { return funds_.empty(); }
  /// Roughly the work of one path, in random words.
  [[nodiscard]] double work() const;
  FundKernel upload(Arena& arena, const PoolKernel& pool) const;
  /// Adds the terms as the kernel gets them.
  void add_terms_to(Digest& digest) const;

 private:
  /// A year as the axes need it.
  struct Extent {
    double centre;
    double spread;
    double largest_loss;
    double largest_premium;
    double mean_rate;
    double average_loss;
  };
  std::vector<Extent> add_terms(const Contract& contract, double surplus);
  Fund constant_terms(const Contract& contract, ContractSlots& slots);
  [[nodiscard]] PastClaims past_claims(const Contract& contract, int year, double sign) const;

  SlotProgram& program_;
  const LossTables& losses_;
  double interest_;
  int years_;
  int first_year_;
  std::vector<Fund> funds_;
  std::vector<FundYear> fund_years_;
  std::vector<RecoveryBand> bands_;
  std::vector<LoadStretch> stretches_;
};

}  // namespace granary::pool

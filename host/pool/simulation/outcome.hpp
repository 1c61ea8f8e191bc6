#pragma once

#include "host/pool/simulation/paths.hpp"
#include "host/pool/simulation/recovery.hpp"

namespace granary::pool {

inline constexpr double fewest_in_tail = 10;

/// One model's estimates, read from its case's tally. Years count from 0. It refers to its arguments, and is
/// for one thread. A quantile or tail mean needs a path in its tail, and its error needs fewest_in_tail.
class Outcome {
 public:
  /// With a machine, it runs the recovery test there when first asked for it.
  Outcome(const Paths& paths, const Tally& tally, const Contract& contract, std::size_t model,
          Machine* recovery_machine = nullptr);

  [[nodiscard]] Estimate survival(int year) const;
  [[nodiscard]] Estimate ruin_in(int year) const;

  /// The distribution of the surplus at the end of one year, over all paths.
  class Surplus {
   public:
    Surplus(const Outcome& outcome, int year);
    [[nodiscard]] Estimate mean() const;
    [[nodiscard]] Estimate deviation() const;
    [[nodiscard]] Estimate quantile(double p) const;
    /// The surplus of a path that recorded this code.
    [[nodiscard]] double of_code(u32 code) const;

   private:
    std::shared_ptr<const Histogram> deviations_;
    Axis axis_;
    double growth_;
    double centre_;
    double moment_limit_;
  };
  [[nodiscard]] Surplus surplus(int year) const;

  /// Discounted to the start, over ruined paths.
  [[nodiscard]] Estimate deficit_mean() const;
  [[nodiscard]] Estimate deficit_quantile(double p) const;

  /// The least initial surplus with which this share of the paths survives. Under a dividend there may be none.
  [[nodiscard]] Estimate capital(double survival) const;
  /// A distribution-free 95% confidence interval for it. An end that there are too few paths to place is absent.
  [[nodiscard]] Interval capital_interval(double survival) const;

  /// The share of a managed fund's paths that any capital within FundScales::capital_bound would save.
  [[nodiscard]] Estimate survival_limit() const;

  /// Of the first year's net loss: claims and all costs, less recoveries, the backstop and premiums.
  [[nodiscard]] Estimate value_at_risk(double level) const;
  [[nodiscard]] Estimate tail_value_at_risk(double level) const;

  /// What the members of a managed fund live with. All are absent for a passive model. The rows are those of FundRow.
  [[nodiscard]] Estimate rate_mean(int year) const;
  [[nodiscard]] Estimate rate_quantile(int year, double p) const;
  [[nodiscard]] Estimate fund_mean(FundRow row) const;
  [[nodiscard]] Estimate fund_quantile(FundRow row, double p) const;
  [[nodiscard]] Estimate fund_chance(FundRow row) const;
  /// The premium of the terms, or a managed fund's mean premium.
  [[nodiscard]] double premium(int year) const;

  /// Its figures are absent where the test is not taken.
  [[nodiscard]] const Recovery& recovery() const;

  /// The last year's figures by group of paths, for paired comparisons.
  [[nodiscard]] std::vector<GroupTotal> survival_groups() const;
  [[nodiscard]] std::vector<GroupTotal> surplus_groups() const;
  [[nodiscard]] std::vector<GroupTotal> deficit_groups() const;

  [[nodiscard]] const Simulation& simulation() const { return paths_.simulation(); }
  [[nodiscard]] const Contract& contract() const { return contract_; }
  [[nodiscard]] int last_year() const { return static_cast<int>(ruined_.size()) - 2; }

 private:
  /// The first year's net loss is (value + shift) factor, for the values of this histogram.
  struct FirstLoss {
    Histogram values;
    double shift;
    double factor;
  };
  [[nodiscard]] FirstLoss first_loss() const;

  const Paths& paths_;
  const Tally& tally_;
  const Contract& contract_;
  std::size_t model_;
  std::vector<u64> ruined_;  ///< By year, and then the survivors.
  Histogram deficits_;
  Histogram peaks_;
  Machine* recovery_machine_;
  mutable std::optional<Recovery> recovery_;
  mutable std::optional<std::pair<int, Surplus>> latest_;  ///< Several measures of one year are asked for in a row.
};

/// The standard error of the difference of two means, sum / count, taken on the same paths.
double paired_se(const std::vector<GroupTotal>& a, const std::vector<GroupTotal>& b);

}  // namespace granary::pool

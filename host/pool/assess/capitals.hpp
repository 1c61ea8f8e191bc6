#pragma once

#include "host/pool/assess/designs.hpp"
#include "host/pool/simulation/measured.hpp"

/// Funds' capitals, from their peaks alone: the least initial surplus with which each path survives.
namespace granary::assess {

/// Each fund's peaks over the simulation's number of paths, counted from `first_path`.
std::vector<Histogram> draw_peaks(const pool::PreparedCase& funds, const Simulation& simulation, u64 first_path,
                                  Machine& machine, const Progress& progress, Digest* digest = nullptr);

/// The capital for the target survival.
double capital_from(const Histogram& peaks, const Simulation& simulation);

/// A design's three figures, without errors.
struct Costs {
  double capital = 0;
  double net_cost = 0;
  double yearly_cost = 0;
};
Costs costs_of(const Design& design, std::span<const pool::Contract> funds, std::span<const Histogram> peaks,
               const Simulation& simulation, double cost_of_capital);

/// Every fund's capital, with what it takes to give any sum of capitals and net costs its errors.
class Capitals {
 public:
  /// Both arguments must outlive it.
  Capitals(const pool::PreparedCase& funds, const Simulation& simulation, Machine& machine, const Progress& progress,
           Digest& digest);

  /// So many times a design's capital, and so many times its net cost.
  struct Term {
    const Design* design;
    double capital_weight;
    double net_cost_weight;
  };
  [[nodiscard]] pool::Measured sum(std::initializer_list<Term> terms) const;
  /// The share of paths on which a fund survives with this capital.
  [[nodiscard]] pool::Measured survival(std::size_t fund, double capital) const;
  [[nodiscard]] const std::vector<double>& by_fund() const { return capitals_; }

 private:
  /// A fund with its prices moved up and down.
  struct Variation {
    std::size_t above;  ///< Among varied_; the one below follows it.
    std::vector<double> weights;
  };
  void vary_prices(Machine& machine, const Progress& progress);

  const pool::PreparedCase& funds_;
  const Simulation& simulation_;
  std::vector<Histogram> peaks_;
  std::vector<double> capitals_;
  std::vector<std::vector<double>> by_block_;  ///< The capitals that each block of paths gives alone.
  pool::PreparedCase varied_;
  std::vector<Histogram> varied_peaks_;
  std::vector<std::vector<Variation>> variations_;
};

}  // namespace granary::assess

#pragma once

#include "host/pool/assess/designs.hpp"
#include "host/pool/simulation/measured.hpp"
#include "host/pool/simulation/model_groups.hpp"
#include "host/pool/simulation/price_moves.hpp"

/// Funds' capitals, from their peaks alone: the least initial surplus with which each path survives.
namespace granary::assess {

/// What is kept of a fund's peaks. There may be thousands of regions, so only a pool keeps their whole law.
struct Peaks {
  Peaks() = default;
  Peaks(const pool::Contract& fund, Histogram histogram, const Simulation& simulation);

  double capital = 0;
  std::optional<Histogram> law;
};

/// Where draw_peaks() starts, and who else sees what it draws.
struct PeakOptions {
  u64 first_path = 0;
  Digest* digest = nullptr;
  std::function<void(std::size_t fund, const Histogram&)> on_fund;  ///< Called from several threads.
};

/// Each fund's peaks over the simulation's number of paths.
std::vector<Peaks> draw_peaks(const pool::PreparedCase& funds, const Simulation& simulation, Machine& machine,
                              const Progress& progress, const PeakOptions& options = {});

/// A design's three figures, without errors.
struct Costs {
  double capital = 0;
  double net_cost = 0;
  double yearly_cost = 0;
};
Costs costs_of(const Design& design, std::span<const pool::Contract> funds, std::span<const Peaks> peaks,
               double cost_of_capital);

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
  /// The share of paths on which a pool survives with this capital.
  [[nodiscard]] pool::Measured survival(std::size_t fund, double capital) const;
  [[nodiscard]] std::vector<double> by_fund() const;

 private:
  void draw_group(const pool::ModelGroup& group, Machine& machine, const Progress& progress, Digest& digest);
  void vary_prices(Machine& machine, const Progress& progress);

  const pool::PreparedCase& funds_;
  const Simulation& simulation_;
  std::vector<Peaks> peaks_;
  std::vector<std::vector<double>> by_block_;  ///< The capitals that each block of paths gives alone.
  pool::PreparedCase varied_;
  std::vector<Peaks> varied_peaks_;
  std::vector<std::vector<pool::PriceMove>> moves_;  ///< By fund.
};

}  // namespace granary::assess

#pragma once

#include "host/pool/simulation/one_year.hpp"
#include "host/pool/simulation/prepare.hpp"
#include "host/pool/study/scope.hpp"

namespace granary::pool {

/// The distribution of an amount in the first year, as a fraction of its base.
class YearLaw {
 public:
  YearLaw(Histogram draws, double centre, double base) : draws_(std::move(draws)), centre_(centre), base_(base) {}

  /// The liability or premium that its values are fractions of.
  [[nodiscard]] double base() const { return base_; }
  [[nodiscard]] double mean() const { return centre_ + draws_.mean().value; }
  [[nodiscard]] double deviation() const { return draws_.deviation().value; }
  [[nodiscard]] Estimate quantile(double p) const { return shifted(draws_.quantile(p)); }
  [[nodiscard]] Estimate tail_mean(double p) const { return shifted(draws_.tail_mean(p)); }
  /// The mean time between years that reach x; the number of draws if none of them does.
  [[nodiscard]] double return_period(double x) const;
  /// Whether x lies outside the central 90%. A point mass at either end is inside.
  [[nodiscard]] bool outside_90(double x) const;

  [[nodiscard]] const Histogram& draws() const { return draws_; }
  [[nodiscard]] double centre() const { return centre_; }

 private:
  [[nodiscard]] Estimate shifted(Estimate deviation) const { return {centre_ + deviation.value, deviation.se}; }
  /// By how much the rounding of floats may move a value near x.
  [[nodiscard]] double slack(double x) const;

  Histogram draws_;
  double centre_;
  double base_;
};

/// Gathers amounts of one case's first year, and draws them together on a stream of their own. Each function returns
/// the amount's position among the laws that draw() gives.
class FirstYear {
 public:
  FirstYear(const Case& owner, const LossTables& tables) : owner_(owner), tables_(tables), pass_(tables) {}

  /// The whole loss cost of these series; of all, if none is named.
  std::size_t add_losses(std::vector<std::size_t> series = {});
  /// These three are over the contract's liability.
  std::size_t add_claims(const Contract& contract);
  std::size_t add_recovery(const Contract& contract, std::size_t treaty);
  std::size_t add_net_claims(const Contract& contract);

  [[nodiscard]] std::vector<YearLaw> draw(Machine& machine, Simulation simulation, u64 draws,
                                          const Progress& progress) const;
  /// Of the tallies that draw() made, into `digest`.
  void record_in(Digest& digest) { digest_ = &digest; }

 private:
  std::size_t add(u32 slot, double mean, double base);

  const Case& owner_;
  const LossTables& tables_;
  OneYear pass_;
  std::vector<std::pair<u32, double>> rows_and_bases_;
  Digest* digest_ = nullptr;
};

/// The law of the loss cost of all a case's series together. Its tally goes into `digest`, if there is one.
YearLaw pool_law(const Case& owner, const Simulation& simulation, u64 draws, Machine& machine,
                 Digest* digest = nullptr);

/// Enough draws for the 1,000-year loss, but fewer where a study prices with fewer or has very many series.
u64 first_year_draws(const Simulation& simulation, const Case& owner);

/// The series of each region, in the order of the regions' first series.
std::vector<SeriesIndex::Region> series_by_region(const Case& owner);

std::vector<double> liabilities_of(const Case& owner);

}  // namespace granary::pool

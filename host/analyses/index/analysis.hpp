#pragma once

#include "host/analyses/index/records.hpp"
#include "host/models/fit/margin_survey.hpp"

namespace granary::index {

inline constexpr std::size_t least_pairs = 10;

/// Tests that a variable is normal, with its mean and deviation estimated. The p-values come from a bootstrap.
struct Normality {
  fit::Fit fit;
  fit::PValues p;
};

/// A fitted copula, and the premiums that follow from it.
struct Candidate : CopulaFit {
  BandPremiums premiums;
};

/// All that one sample gives, short of simulation.
struct Analysis {
  Sample sample;
  double kendall = absent;
  double spearman = absent;
  double pearson = absent;
  std::vector<fit::Ranking> margins;  ///< The index's, then the yield's.
  std::vector<Normality> normality;
  std::vector<Candidate> candidates;
  Copula chosen = Copula::gaussian;
  Bands bands;
  double poor_yield = absent;

  [[nodiscard]] const Candidate& candidate(Copula kind) const;
  [[nodiscard]] JointLaw law() const { return {candidate(chosen).copula, best_of(margins[0]), best_of(margins[1])}; }
};

/// Throws InputError for a sample that is too small or constant, or that no family fits. Thread-safe.
Analysis analyse(const Sample& sample, const PairedRecords& records, const Request& request, ThreadPool& pool);

/// Warns of ties, dependence of the wrong sign, margins that fit badly and bands that are empty.
void review(const Analysis& analysis, Notes& notes);

}  // namespace granary::index

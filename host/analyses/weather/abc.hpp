#pragma once

#include "host/analyses/weather/records.hpp"
#include "host/analyses/weather/triplets.hpp"
#include "host/base/core/notes.hpp"

/// Tripletwise approximate Bayesian computation (Erhardt and Smith, 2012).
namespace granary::weather {

struct DrawDistances {
  std::vector<float> all;         ///< By draw.
  std::vector<Selected> nearest;  ///< The nearest first.
};

/// The observed record's summary, and the distance from it of records simulated at given parameters.
class TripletSummary {
 public:
  /// `frechet` is [station][year] on rank margins. The triplets are grouped.
  TripletSummary(const Matrix& frechet, const Matrix& distances, const std::vector<Triplet>& triplets);

  /// One record for each draw, with the observed gaps and ties. Draws of like dependence should be neighbours.
  [[nodiscard]] DrawDistances distances(Machine& machine, const Dependence& form,
                                        std::span<const KernelParameters> draws, u32 keep, Stream stream,
                                        const Progress& progress) const;

 private:
  void add_groups(const std::vector<Triplet>& triplets);

  Sites sites_;
  u32 years_;
  std::vector<u32> present_;
  std::vector<float> scores_;
  std::vector<SiteTriplet> triplets_;
  std::vector<float> observed_;
  std::vector<float> root_size_;
};

struct AbcOptions {
  bool adaptive = false;
  u32 draws = 100'000;  ///< In each stage.
  u32 keep = 500;
  u32 groups = 100;
  u32 triplets = 4000;
  /// The prior is uniform between these: in the smoothness, and in the logarithms of the other two.
  Parameters prior_low = no_parameters;
  Parameters prior_high = no_parameters;
};

/// The draws that came closest.
struct Posterior {
  std::vector<Parameters> draws;
  std::vector<double> weights;  ///< They add up to 1.
  std::vector<double> distances;
  std::string digest;  ///< Of the distance of every draw of every stage.

  [[nodiscard]] double quantile(std::size_t parameter, double p) const;
  [[nodiscard]] double deviation(std::size_t parameter) const;
  [[nodiscard]] double effective_size() const;
};

/// Fills the ends of the prior that are absent, and closes it on the parameters that `form` holds.
AbcOptions with_default_prior(AbcOptions options, const Dependence& form, double typical);

Posterior sample_posterior(Machine& machine, const TripletSummary& summary, const Dependence& form,
                           const AbcOptions& options, double typical, u64 seed, const Progress& progress);

}  // namespace granary::weather

#pragma once

#include <vector>

#include "host/analyses/weather/dependence.hpp"
#include "host/base/core/matrix.hpp"
#include "host/base/core/thread_pool.hpp"

namespace granary::weather {

struct StationPair {
  std::size_t first;
  std::size_t second;
  double distance;
};

/// The pairs at most this far apart that have a year in common. `frechet` is [station][year].
std::vector<StationPair> pairs_within(const Matrix& frechet, const Matrix& distances, double most);

/// The extremal coefficient by the F-madogram (Cooley, Naveau and Poncet, 2006), which may stray outside [1, 2].
double madogram_coefficient(std::span<const double> first_cdf, std::span<const double> second_cdf);

/// The log density on the unit Fréchet scale, summed over pairs and years. No thread count changes its bits.
class PairwiseLikelihood {
 public:
  PairwiseLikelihood(const Matrix& frechet, std::vector<StationPair> pairs, ThreadPool& pool);

  [[nodiscard]] std::vector<double> by_year(const Dependence& dependence) const;
  [[nodiscard]] double total(const Dependence& dependence) const;
  /// The derivatives in each log z, as [station][year], but for a term that no parameter changes.
  [[nodiscard]] Matrix slopes(const Dependence& dependence) const;
  /// The same likelihood over about this many of the pairs.
  [[nodiscard]] PairwiseLikelihood thinned(std::size_t most) const;

 private:
  const Matrix& frechet_;
  std::vector<StationPair> pairs_;
  ThreadPool& pool_;
  std::vector<double> jacobian_;
};

struct PairwiseFit {
  Dependence dependence;
  double loglik = absent;
  /// Sandwich errors over years, which allow for the estimation of the margins. Absent for a parameter that is held,
  /// or at a limit.
  Parameters se = no_parameters;
  double clic = absent;  ///< -2 loglik + 2 trace(J H^-1) (Varin and Vidoni, 2005); less is better.
  std::array<bool, 3> at_limit{};
  bool converged = false;
  /// How far each year moves the logarithms of the parameters.
  std::vector<Parameters> influence;
};

/// A station's shifts_through_gev or shifts_through_ranks.
using MarginShifts = std::function<std::vector<double>(std::size_t station, std::span<const double> slopes)>;

/// Fits the parameters that are absent in `form`, and holds the others. `typical` is the median distance.
PairwiseFit fit_pairwise(const PairwiseLikelihood& likelihood, const Dependence& form, double typical,
                         const MarginShifts& shifts);

}  // namespace granary::weather

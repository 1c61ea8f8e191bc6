#pragma once

#include <optional>
#include <span>

#include "host/base/core/numbers.hpp"
#include "host/models/fit/distribution.hpp"

/// Maximum likelihood for the families of Distribution. Samples hold finite values, in any order. Thread-safe.
namespace granary::fit {

/// At or below this shape, the estimates of a GEV or GPD are not asymptotically normal, and have no standard errors.
inline constexpr double irregular_shape = -0.5;

/// The estimates of one family, or the reason that there are none.
struct Estimated {
  std::optional<Distribution> distribution;
  std::string remark;  ///< Why there is no distribution; or else a caution about it, if there is one.
};

/// Where the likelihood is unbounded at an edge, as a threshold's or a GEV's can be, this is the best local maximum.
Estimated estimate(const std::string& family, std::span<const double> values);

struct Fit {
  std::string family;
  std::optional<Distribution> distribution;  ///< None if the family cannot be fitted; the figures are then absent.
  std::string remark;                        ///< As in Estimated.
  double loglik = absent;
  double ks = absent;  ///< The Kolmogorov-Smirnov distance.
  double ad = absent;  ///< The Anderson-Darling statistic; infinite if a value lies on the edge of the support.
  double aic = absent;
  double bic = absent;
};

enum class Criterion { ks, ad, aic, bic };

/// In the order of the enumeration.
inline const std::vector<std::string>& criterion_names() {
  static const std::vector<std::string> names{"ks", "ad", "aic", "bic"};
  return names;
}

/// Throws InputError for an unknown name.
Criterion find_criterion(const std::string& name);

/// The smaller the better.
double score(const Fit& fit, Criterion criterion);

Fit fit_family(const std::string& family, std::span<const double> values);

/// Best first. Families that cannot be fitted come last.
void sort_fits(std::vector<Fit>& fits, Criterion criterion);
std::vector<Fit> rank_families(const std::vector<std::string>& families, std::span<const double> values,
                               Criterion criterion);

/// Of fits that are best first. Throws InputError, starting with `what`, if no family could be fitted.
void require_a_fit(const std::vector<Fit>& sorted, const std::string& what);

double log_likelihood(const Distribution& distribution, std::span<const double> values);
double kolmogorov_smirnov(const Distribution& distribution, std::span<const double> sorted);
double anderson_darling(const Distribution& distribution, std::span<const double> sorted);

}  // namespace granary::fit

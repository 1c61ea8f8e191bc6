#pragma once

#include <optional>
#include <string>
#include <vector>

#include "granary/study.hpp"
#include "host/base/core/numbers.hpp"
#include "kernels/copula/frailty_table.hpp"
#include "kernels/copula/t_table.hpp"

namespace granary {

/// The tables of a Gumbel or Clayton copula keep their accuracy up to this Kendall's tau.
inline constexpr double most_kendall = 0.99;

/// The words of a settings file, in the order of the enumeration.
std::vector<std::string> copula_names();
std::string copula_name(Copula kind);

/// A copula's kind and the parameters that all its variables share. Pools, ruin and index cover all use it, each with
/// correlations of its own. Code that depends on the kind switches on it with no default, so that the compiler finds
/// every place that a new kind must reach.
struct CopulaLaw {
  Copula kind = Copula::independent;
  double df = infinity;  ///< Of a t copula.
  double kendall = 0;    ///< Of a Gumbel or Clayton copula. Under both, it is the large values that come together.

  static CopulaLaw gaussian() { return {Copula::gaussian}; }
  static CopulaLaw t(double degrees) { return {Copula::t, degrees}; }
  static CopulaLaw of(const Dependence& dependence) { return {dependence.copula, dependence.df, dependence.kendall}; }

  /// Which parameters the kind takes.
  [[nodiscard]] bool has_correlations() const;
  [[nodiscard]] bool has_df() const;
  [[nodiscard]] bool has_kendall() const;
  /// The usual parameter of a Gumbel or Clayton copula; absent for the others.
  [[nodiscard]] double theta() const;

  /// A simpler copula that a float cannot tell from this one, such as the Gaussian for a t; otherwise itself.
  [[nodiscard]] CopulaLaw simplified() const;
  /// What turns a kernel's correlated normals into this copula's normal scores; nothing if they are those already.
  [[nodiscard]] std::optional<TTable> t_table() const;
  /// What turns independent normals into them, for a copula that has a frailty.
  [[nodiscard]] std::optional<FrailtyTable> frailty_table() const;
  /// "a t copula with 4 degrees of freedom"
  [[nodiscard]] std::string describe() const;
};

}  // namespace granary

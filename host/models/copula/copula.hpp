#pragma once

#include <optional>
#include <string>
#include <vector>

#include "granary/study.hpp"
#include "host/base/core/numbers.hpp"
#include "kernels/copula/t_table.hpp"

namespace granary {

/// The words of a settings file, in the order of the enumeration.
std::vector<std::string> copula_names();
std::string copula_name(Copula kind);

/// A copula's kind and the parameters that all its variables share. Pools, ruin and index cover all use it, each with
/// correlations of its own. Code that depends on the kind switches on it with no default, so that the compiler finds
/// every place that a new kind must reach.
struct CopulaLaw {
  Copula kind = Copula::independent;
  double df = infinity;  ///< Of a t copula.

  static CopulaLaw gaussian() { return {Copula::gaussian}; }
  static CopulaLaw t(double degrees) { return {Copula::t, degrees}; }
  static CopulaLaw of(const Dependence& dependence) { return {dependence.copula, dependence.df}; }

  /// Which parameters the kind takes.
  [[nodiscard]] bool has_correlations() const;
  [[nodiscard]] bool has_df() const;

  /// The Gaussian in place of a t copula that a float cannot tell from it; otherwise itself.
  [[nodiscard]] CopulaLaw simplified() const;
  /// What turns a kernel's correlated normals into this copula's normal scores; nothing if they are those already.
  [[nodiscard]] std::optional<TTable> t_table() const;
  /// "a t copula with 4 degrees of freedom"
  [[nodiscard]] std::string describe() const;
};

}  // namespace granary

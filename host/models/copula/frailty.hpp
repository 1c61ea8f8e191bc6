#pragma once

#include "host/models/copula/copula.hpp"

namespace granary {

/// Marshall and Olkin's (1988) construction of a Gumbel or Clayton copula, from standard normals. With a frailty V that
/// all variables share and an exponential E for each, U = psi(E / V):
///
///   Gumbel    psi(s) = exp(-s^(1/theta))    V is positive stable, of index 1 / theta
///   Clayton   psi(s) = (1 + s)^(-1/theta)   V is gamma, of shape 1 / theta; the variable is 1 - U
///
/// So under both, it is the large values that come together. A variable's normal score is score(own + shared).
class Frailty {
 public:
  explicit Frailty(const CopulaLaw& law);

  /// How many normals the shared term takes. A second one is ignored if this is 1.
  [[nodiscard]] int shared_normals() const { return clayton_ ? 1 : 2; }
  [[nodiscard]] double own(double normal) const;
  [[nodiscard]] double shared(double first, double second) const { return first_part(first) + second_part(second); }
  [[nodiscard]] double score(double sum) const;

  [[nodiscard]] FrailtyTable table() const;

 private:
  [[nodiscard]] double first_part(double normal) const;
  [[nodiscard]] double second_part(double normal) const;

  bool clayton_;
  double theta_;
};

}  // namespace granary

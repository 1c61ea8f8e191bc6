#pragma once

#include "kernels/core/math.hpp"
#include "kernels/core/philox.hpp"
#include "kernels/weather/fields.hpp"

namespace granary::GRANARY_TARGET {

/// The law of a spectral function seen from one site. Fields are held as *levels*, on the scale where the function is
/// linear in the Gaussian field W: z for Schlather, z^(1/dof) for extremal-t and log z for Brown-Resnick.
class SpectralLaw {
 public:
  /// The blocks of random words that radius() may take.
  static constexpr u32 attempts = 14;

  GRANARY_FN SpectralLaw(const FieldTables& tables, u32 item) : process_(tables.process) {
    dof_ = load(tables.parameters + 2 * tables.stride + item);
  }

  [[nodiscard]] GRANARY_FN bool additive() const { return process_ == MaxStable::brown_resnick; }

  /// The level of z = 1 / arrival.
  [[nodiscard]] GRANARY_FN Real level(Real arrival) const {
    if (!additive() && process_ != MaxStable::extremal_t) return 1.F / arrival;
    const Real log_z = 0.F - log(arrival);
    return additive() ? log_z : exp(log_z / dof_);
  }

  [[nodiscard]] GRANARY_FN Real log_frechet(Real level) const {
    if (additive()) return level;
    return process_ == MaxStable::extremal_t ? dof_ * log(level) : log(level);
  }

  /// W at the site itself, which the function's own weight makes a chi variate with dof + 1 degrees of freedom.
  [[nodiscard]] GRANARY_FN Real radius(Word word, const Draws& draws, u32 first_block) const {
    if (additive()) return splat(1.F);
    if (process_ != MaxStable::extremal_t) return sqrt(2.F * exponential(word));
    const Real shape = fma(dof_, 0.5F, 0.5F);
    return sqrt(2.F * gamma_above(shape, draws, first_block) * exp(log(uniform(word)) / shape));
  }

 private:
  // Gamma(shape + 1) by Marsaglia and Tsang (2000). An attempt fails less than once in 30 times.
  static GRANARY_FN Real gamma_above(Real shape, const Draws& draws, u32 first_block) {
    const Real d = shape + 2.F / 3.F;
    const Real c = 1.F / sqrt(9.F * d);
    Real found = splat(0.F);
    GRANARY_ROLLED
    for (u32 attempt = 0; attempt < attempts && any(found == 0.F); ++attempt) {
      const Pack<Word, 4> words = draws.block(first_block + attempt);
      const Real x = normal_pair(words[0], words[1])[0];
      const Real root = max(fma(c, x, 1.F), 1e-6F);
      const Real v = root * root * root;
      const Mask accepted = log(uniform(words[2])) < fma(0.5F * x, x, d * (1.F - v + log(v)));
      found = select(found == 0.F && accepted, d * v, found);
    }
    return select(found == 0.F, d, found);
  }

  MaxStable process_;
  Real dof_;
};

}  // namespace granary::GRANARY_TARGET

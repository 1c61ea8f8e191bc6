#pragma once

#include "kernels/core/kernel.hpp"
#include "kernels/core/math.hpp"
#include "kernels/weather/fields.hpp"

namespace granary::GRANARY_TARGET {

/// rho(u) for each correlogram, or the semivariogram u^s of the Brown-Resnick process.
class DistanceLaw {
 public:
  GRANARY_FN DistanceLaw(const FieldTables& tables, u32 item, ScratchArray<Real> weights)
      : variogram_(tables.process == MaxStable::brown_resnick), correlogram_(tables.correlogram), weights_(weights) {
    log_range_ = load(tables.parameters + item);
    smooth_ = load(tables.parameters + tables.stride + item);
    if (!variogram_ && correlogram_ == Correlogram::matern) weigh_nodes();
  }

  [[nodiscard]] GRANARY_FN Real at(float log_distance) const {
    const Real log_u = min(log_distance - log_range_, 20.F);
    if (variogram_) return exp(smooth_ * log_u);
    if (correlogram_ == Correlogram::powexp) return decay(exp(smooth_ * log_u));
    const Real squared = exp(2.F * log_u);
    return correlogram_ == Correlogram::cauchy ? decay(smooth_ * log(1.F + squared)) : matern(squared);
  }

 private:
  static constexpr float top_node = 3.85F;   ///< The largest log G: a gamma of shape 10 or less stays below 47.
  static constexpr float node_step = 0.35F;  ///< In log G.
  static constexpr float negligible = 20.F;  ///< exp(-20) is 2e-9, which a float's sum near 1 does not show.

  // exp(-x), cut to 0 before it can lead to subnormal numbers.
  static GRANARY_FN Real decay(Real x) { return select(x < negligible, exp(0.F - x), splat(0.F)); }

  // The Matérn correlation is the mean of exp(-u^2 / 4G) over G ~ Gamma(s), taken by the trapezoid rule in log G. As a
  // mixture of Gaussian correlations it stays positive definite. The error is below 1e-5 for s up to 10.
  GRANARY_FN void weigh_nodes() {
    Real total = splat(0.F);
    GRANARY_ROLLED
    for (u32 node = 0; node < matern_nodes; ++node) {
      const Real t = splat(top_node - node_step * to_real(node));
      weights_[node] = exp(max(smooth_ * t - exp(t), -45.F));
      total = total + weights_[node];
    }
    total = total + weights_[matern_nodes - 1] / (exp(node_step * smooth_) - 1.F);  // The geometric tail.
    for (u32 node = 0; node < matern_nodes; ++node) weights_[node] = weights_[node] / total;
  }

  [[nodiscard]] GRANARY_FN Real matern(Real squared) const {
    Real sum = splat(0.F);
    float rate = 0.25F * exp(-top_node);
    GRANARY_ROLLED
    for (u32 node = 0; node < matern_nodes && any(squared * rate < negligible); ++node, rate *= exp(float{node_step}))
      sum = fma(weights_[node], decay(squared * rate), sum);
    return select(sum > 1e-9F, sum, splat(0.F));
  }

  bool variogram_;
  Correlogram correlogram_;
  Real log_range_;
  Real smooth_;
  ScratchArray<Real> weights_;
};

/// The lower Cholesky factor of each lane's Gaussian process. Rows are interleaved in fours, and padded with zeros.
/// The Brown-Resnick process is pinned to 0 at the first site.
class GaussianFactor {
 public:
  GRANARY_FN GaussianFactor(const FieldTables& tables, u32 item, Scratch& scratch)
      : entries_(scratch.take<Real>(tables.factor_words())) {
    for (u32 i = 0; i < tables.factor_words(); ++i) entries_[i] = splat(0.F);
    const DistanceLaw law(tables, item, scratch.take<Real>(matern_nodes));
    if (tables.process == MaxStable::independent) return;
    for (u32 i = 1, pair = 0; i < tables.sites; ++i) {
      GRANARY_ROLLED
      for (u32 j = 0; j < i; ++j) (*this)(i, j) = law.at(tables.log_distance[pair++]);
    }
    const bool pinned = tables.process == MaxStable::brown_resnick;
    for (u32 i = 0; i < tables.sites; ++i) (*this)(i, i) = pinned ? 2.F * (*this)(i, 0) : splat(1.F);
    if (pinned) covariances_from_variogram(tables.sites);
    // A float rounds by about 1e-7 in each term of a row's sum. The 32 allows for the error of the correlations.
    const float jitter = 1e-7F * to_real(32 + tables.sites);
    for (u32 i = 0; i < tables.sites; ++i) factor_row(i, jitter);
  }

  /// Entry (4 block + r, j) is at [4 j + r].
  [[nodiscard]] GRANARY_FN ScratchArray<Real> rows(u32 block) const { return entries_ + 8 * block * (block + 1); }
  GRANARY_FN Real& operator()(u32 i, u32 j) const { return rows(i / 4)[4 * j + i % 4]; }
  [[nodiscard]] GRANARY_FN Real entry_or_zero(u32 i, u32 j) const { return j <= i ? (*this)(i, j) : splat(0.F); }

 private:
  GRANARY_FN void covariances_from_variogram(u32 sites) const {
    for (u32 i = 1; i < sites; ++i)
      for (u32 j = 0; j < i; ++j) (*this)(i, j) = 0.5F * ((*this)(i, i) + (*this)(j, j)) - (*this)(i, j);
  }

  // A nugget of relative size `jitter` outweighs rounding where the matrix is singular; the row keeps its variance.
  GRANARY_FN void factor_row(u32 i, float jitter) const {
    const Real variance = (*this)(i, i);
    Real left = variance;
    for (u32 j = 0; j < i; ++j) {
      Real rest = (*this)(i, j) * (1.F - jitter);
      for (u32 k = 0; k < j; ++k) rest = fma(0.F - (*this)(i, k), (*this)(j, k), rest);
      const Real pivot = (*this)(j, j);
      const Real size = min(abs(rest) / max(pivot, 1e-15F), sqrt(left));
      const Real entry = select(pivot > 1e-15F && size > 1e-9F, copysign(size, rest), splat(0.F));
      (*this)(i, j) = entry;
      left = max(fma(0.F - entry, entry, left), 0.F);
    }
    (*this)(i, i) = sqrt(left);
  }

  ScratchArray<Real> entries_;
};

}  // namespace granary::GRANARY_TARGET

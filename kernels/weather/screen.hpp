#pragma once

#include "kernels/weather/gaussian.hpp"

namespace granary::GRANARY_TARGET {

/// Lets a function proposed at one site be evaluated at its nearest earlier sites first, and completed later.
///
/// The Gaussian field is W = L g. The rows of L for the site and its neighbours span a few directions of g. W at those
/// sites follows from the *coordinates* of g along them, and the other directions can be drawn afterwards.
/// Brown-Resnick functions depend on W - W(site), so there the site's own row is subtracted from each.
class Screen {
 public:
  static constexpr u32 directions = screened_sites + 1;
  template <class R>
  using Coordinates = Pack<R, directions>;

  GRANARY_FN Screen(const FieldTables& tables, Scratch& scratch)
      : basis_(scratch.take<Real>(directions * tables.width())),
        loadings_(scratch.take<Real>(directions * screened_sites)),
        drift_(scratch.take<Real>(tables.width())) {}

  GRANARY_FN void aim(const FieldTables& tables, const GaussianFactor& factor, u32 site) {
    length_ = site + 1;
    const bool relative = tables.process == MaxStable::brown_resnick;
    GRANARY_ROLLED
    for (u32 d = 0; d < directions; ++d) {
      const u32 row = d == 0 ? site : tables.neighbours[site * screened_sites + d - 1];
      for (u32 j = 0; j < length_; ++j)
        basis(d, j) = factor.entry_or_zero(row, j) - (relative ? factor(site, j) : splat(0.F));
      orthonormalise(d);
    }
    for (u32 i = 0; i < tables.sites; ++i) drift_[i] = relative ? semivariance(factor, i, site) : splat(0.F);
  }

  /// Var(W(i) - W(site)) / 2 for Brown-Resnick, and otherwise 0.
  [[nodiscard]] GRANARY_FN Real drift(u32 i) const { return drift_[i]; }

  [[nodiscard]] GRANARY_FN Real at_neighbour(u32 neighbour, const Coordinates<Real>& coordinates) const {
    Real sum = splat(0.F);
    GRANARY_UNROLL
    for (u32 d = 0; d < directions; ++d)
      if (d <= neighbour + 1) sum = fma((loadings_ + neighbour * directions)[d], coordinates[d], sum);
    return sum;
  }

  /// Gives independent normals, which lie `step` apart, these coordinates.
  GRANARY_FN void impose(Coordinates<Real> coordinates, ScratchArray<Real> normals, u32 step) const {
    for (u32 j = 0; j < length_; ++j) {
      const Real minus = 0.F - normals[j * step];
      GRANARY_UNROLL
      for (u32 d = 0; d < directions; ++d) coordinates[d] = fma(basis(d, j), minus, coordinates[d]);
    }
    for (u32 j = 0; j < length_; ++j) {
      Real sum = normals[j * step];
      GRANARY_UNROLL
      for (u32 d = 0; d < directions; ++d) sum = fma(basis(d, j), coordinates[d], sum);
      normals[j * step] = sum;
    }
  }

 private:
  [[nodiscard]] GRANARY_FN Real& basis(u32 d, u32 j) const { return (basis_ + j * directions)[d]; }

  [[nodiscard]] GRANARY_FN Real dot(u32 a, u32 b) const {
    Real sum = splat(0.F);
    for (u32 j = 0; j < length_; ++j) sum = fma(basis(a, j), basis(b, j), sum);
    return sum;
  }

  // Gram-Schmidt, twice over to stay orthogonal in floats. What rounding leaves of a dependent row is dropped.
  GRANARY_FN void orthonormalise(u32 d) const {
    const ScratchArray<Real> loadings = loadings_ + (d > 0 ? d - 1 : 0) * directions;
    const Real before = dot(d, d);
    for (u32 pass = 0; pass < 2; ++pass) {
      GRANARY_ROLLED
      for (u32 e = 0; e < d; ++e) {
        const Real along = dot(d, e);
        loadings[e] = pass == 0 ? along : loadings[e] + along;
        for (u32 j = 0; j < length_; ++j) basis(d, j) = fma(0.F - along, basis(e, j), basis(d, j));
      }
    }
    const Real after = dot(d, d);
    const Mask kept = after > fma(before, 1e-10F, 1e-24F);
    loadings[d] = select(kept, sqrt(after), splat(0.F));
    const Real inverse = select(kept, 1.F / sqrt(max(after, 1e-24F)), splat(0.F));
    for (u32 j = 0; j < length_; ++j) {
      const Real entry = basis(d, j) * inverse;
      basis(d, j) = select(abs(entry) > 1e-9F, entry, splat(0.F));
    }
  }

  // Taken from the factor, so that the margins are exact whatever rounding did to it.
  static GRANARY_FN Real semivariance(const GaussianFactor& factor, u32 a, u32 b) {
    Real sum = splat(0.F);
    for (u32 j = 0; j <= max(a, b); ++j) {
      const Real difference = factor.entry_or_zero(a, j) - factor.entry_or_zero(b, j);
      sum = fma(difference, difference, sum);
    }
    return 0.5F * sum;
  }

  ScratchArray<Real> basis_;
  ScratchArray<Real> loadings_;
  ScratchArray<Real> drift_;
  u32 length_ = 0;
};

}  // namespace granary::GRANARY_TARGET

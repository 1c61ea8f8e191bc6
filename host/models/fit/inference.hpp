#pragma once

#include <cstdint>

#include "host/base/core/thread_pool.hpp"
#include "host/models/fit/fit.hpp"

/// How far a fit can be trusted.
namespace granary::fit {

/// From the observed information at a maximum-likelihood estimate, in the order of its values(). They are absent where
/// the theory does not hold: for a GEV or GPD with a shape of -0.5 or less.
std::vector<double> standard_errors(const Distribution& fitted, std::span<const double> values);

struct PValues {
  double ks = absent;
  double ad = absent;
  int samples = 0;  ///< Those of the bootstrap's samples that could be fitted.
};

/// A parametric bootstrap: each sample of `size` is drawn from the fit and fitted afresh, and a p-value is
/// (1 + the samples that fit as badly) / (1 + the samples). The result does not depend on the threads.
PValues bootstrap_p_values(const Fit& fit, std::size_t size, int samples, std::uint64_t seed, ThreadPool& pool);

/// The likelihood-ratio test that a threshold is 0.
struct ThresholdTest {
  double statistic = absent;
  double p_value = absent;
};

/// Absent unless the fit is of a threshold form, and both it and its plain form can be fitted.
ThresholdTest test_threshold(const Fit& fit, std::span<const double> values);

}  // namespace granary::fit

#include "host/models/fit/distribution.hpp"

#include <cmath>
#include <numbers>

#include "host/base/stats/solve.hpp"
#include "host/models/fit/margin_settings.hpp"
#include "tests/support/support.hpp"

namespace granary {
namespace {

Distribution shaped(const std::string& family, double shape, double scale) {
  return {family, {{"shape", shape}, {"scale", scale}}};
}

Distribution gev(double shape) { return {"gev", {{"location", 0.1}, {"scale", 0.05}, {"shape", shape}}}; }

std::vector<Distribution> specimens() {
  return {shaped("loglogistic", 3, 0.1),
          shaped("loglogistic", 0.8, 0.1),
          shaped("loglogistic", 60, 0.1),
          shaped("gamma", 0.3, 0.2),
          shaped("gamma", 450, 0.001),
          shaped("weibull", 0.6, 0.1),
          shaped("weibull", 25, 0.3),
          shaped("gpd", 0.4, 0.1),
          shaped("gpd", -0.3, 0.1),
          gev(0),
          gev(1e-7),
          gev(0.3),
          gev(-0.25),
          {"lognormal", {{"mu", -2.5}, {"sigma", 0.9}}},
          {"logitnormal", {{"mu", -2.5}, {"sigma", 0.9}}},
          {"normal", {{"mu", 0.1}, {"sigma", 0.05}}},
          {"logistic", {{"location", 0.1}, {"scale", 0.05}}},
          {"exponential", {{"scale", 0.1}}},
          {"beta", {{"alpha", 1.5}, {"beta", 12}}},
          {"lognormal-threshold", {{"mu", -2.5}, {"sigma", 0.5}, {"threshold", -0.02}}},
          {"exponential-threshold", {{"scale", 0.1}, {"threshold", 0.02}}},
          {"gamma-threshold", {{"shape", 2}, {"scale", 0.1}, {"threshold", 0.02}}},
          {"loglogistic-threshold", {{"shape", 4}, {"scale", 0.1}, {"threshold", -0.02}}}};
}

TEST(Distribution, QuantilesInvertBothTails) {
  for (const Distribution& d : specimens()) {
    for (const double p : {1e-5, 0.01, 0.5, 0.93}) EXPECT_NEAR(d.cdf(d.quantile(p)) / p, 1, 1e-9) << describe(d);
    for (const double q : {1e-12, 1e-6, 0.2, 0.7})
      EXPECT_NEAR(d.survival(d.upper_quantile(q)) / q, 1, 1e-9) << describe(d);
    for (const double p : {0x1p-33, 1 - 0x1p-33}) EXPECT_TRUE(std::isfinite(d.quantile(p))) << describe(d);
  }
}

TEST(Distribution, DensitiesIntegrateToTheirProbabilities) {
  for (const Distribution& d : specimens()) {
    const auto density = [&](double x) { return std::exp(d.log_density(x)); };
    EXPECT_NEAR(integrate_adaptively(density, d.quantile(0.2), d.quantile(0.9)), 0.7, 1e-9) << describe(d);
  }
}

// Integrating over probabilities takes the quantile function only, and none of the closed forms.
double layer_by_quantiles(const Distribution& d, double low, double high) {
  const auto paid = [&](double q) { return q < 1e-200 ? 0 : d.upper_quantile(q) - low; };
  const double full = high == infinity ? 0 : (high - low) * d.survival(high);
  return full + integrate(paid, d.survival(high), std::min(d.survival(low), 1 - 1e-16), 1e-13);
}

TEST(Distribution, LayerMeansAreAccurateInTheBodyAndTheTail) {
  for (const Distribution& d : specimens())
    for (const double q : {0.999, 0.5, 1e-3, 1e-9})
      for (const double width : {1e-7, 0.1, infinity}) {
        const double low = d.upper_quantile(q);
        if (width == infinity && d.moment_limit() <= 1) continue;
        if (low + width == low) continue;
        EXPECT_NEAR(d.layer_mean(low, low + width) / layer_by_quantiles(d, low, low + width), 1, 1e-10)
            << describe(d) << " from " << low << " by " << width;
      }
}

TEST(Distribution, MeansAgreeWithTheQuantiles) {
  for (const Distribution& d : specimens()) {
    if (d.moment_limit() <= 1) continue;
    const auto both = [&](double p) { return p < 1e-100 ? 0 : d.quantile(p) + d.upper_quantile(p); };
    EXPECT_NEAR(d.mean(), integrate(both, 0, 0.5), 1e-10) << describe(d);
    EXPECT_NEAR(d.layer_mean(-5, infinity), d.mean() + 5, 1e-10) << describe(d);
  }
  EXPECT_NEAR(shaped("loglogistic", 2, 1).layer_mean(0, 1), std::numbers::pi / 4, 1e-14);
  EXPECT_NEAR(shaped("loglogistic", 1, 1).layer_mean(0, 1e9), std::log1p(1e9), 1e-9);
}

TEST(Distribution, AHeavyTailHasNoMeanButItsLayersDo) {
  const Distribution heavy = shaped("loglogistic", 0.8, 1);
  EXPECT_EQ(heavy.mean(), infinity);
  EXPECT_EQ(heavy.layer_mean(0, infinity), infinity);
  EXPECT_LT(heavy.layer_mean(0, 1), 1);
  EXPECT_EQ(gev(0.25).moment_limit(), 4);
  EXPECT_FALSE(shaped("weibull", 0.9, 1).has_mgf());
  EXPECT_EQ(shaped("gamma", 3, 0.5).mgf_limit(), 2);
}

TEST(Distribution, GammaQuantilesHoldAtHardPoints) {
  EXPECT_NEAR(shaped("gamma", 2, 1).quantile(2.26397533e-5), 0.00674414, 1e-8);
  EXPECT_NEAR(shaped("gamma", 2, 1).quantile(0.999999672), 17.8677, 1e-4);
  double last = 0;
  for (double p = 3.6e-6; p < 1; p *= 1.1) {
    const double x = shaped("gamma", 0.0126, 1).quantile(p);
    ASSERT_TRUE(std::isfinite(x) && x >= last) << p;
    last = x;
  }
}

TEST(Distribution, BadParametersAreNamed) {
  using test::mentions, test::rejection;
  EXPECT_TRUE(mentions(rejection([] { shaped("gama", 1, 1); }), {"gama", "did you mean gamma"}));
  EXPECT_TRUE(mentions(rejection([] { shaped("gamma", -1, 1); }), {"shape", "-1", "above 0"}));
  EXPECT_TRUE(mentions(rejection([] { shaped("lognormal", 1, 1); }), {"has no scale", "mu, sigma"}));
  const auto read = [](const std::string& toml) { return read_distribution(Setting::parse(toml, "s.toml"), {"name"}); };
  EXPECT_EQ(read("name = 'a'\nfamily = 'gamma'\nshape = 2\nscale = 3").mean(), 6);
  EXPECT_TRUE(mentions(rejection([&] { read("family = 'gamma'\nshape = 2\nsigma = 3"); }), {"s.toml:3", "sigma"}));
  EXPECT_TRUE(mentions(rejection([&] { read("famly = 'gamma'\nshape = 2"); }), {"s.toml:1", "family"}));
}

}  // namespace
}  // namespace granary

#include <cmath>

#include "host/base/core/random.hpp"
#include "host/models/fit/inference.hpp"
#include "tests/support/support.hpp"

namespace granary::fit {
namespace {

std::vector<double> sample_of(const Distribution& distribution, std::size_t size, u64 seed) {
  Random random(stream_for(seed, StreamOwner::fit, 99), 0);
  std::vector<double> values(size);
  for (double& value : values) value = distribution.quantile(random.uniform());
  return values;
}

TEST(Fit, EveryFamilyRecoversItsParametersAtAMaximum) {
  const std::map<std::string, double> truth{{"shape", 3.5},    {"scale", 0.2}, {"mu", -1},  {"sigma", 0.6},
                                            {"location", 0.4}, {"alpha", 2},   {"beta", 7}, {"threshold", 0.3}};
  for (const std::string& family : family_names()) {
    std::map<std::string, double> parameters;
    for (const std::string& name : parameter_names(family)) parameters[name] = truth.at(name);
    if (family == "gev" || family == "gpd") parameters["shape"] = family == "gev" ? -0.2 : 0.3;
    const Distribution source(family, parameters);
    const std::vector<double> values = sample_of(source, 1500, 1);
    const Fit fit = fit_family(family, values);
    ASSERT_TRUE(fit.distribution) << family << ": " << fit.remark;
    const std::vector<double> errors = standard_errors(*fit.distribution, values);
    for (std::size_t i = 0; i < errors.size(); ++i) {
      EXPECT_NEAR(fit.distribution->values()[i], source.values()[i], 4 * errors[i]) << family;
      for (const double move : {-0.01, 0.01}) {
        std::map<std::string, double> moved = fit.distribution->parameters();
        moved[parameter_names(family)[i]] += move * errors[i];
        EXPECT_LT(log_likelihood({family, moved}, values), fit.loglik) << family;
      }
    }
  }
}

TEST(Fit, StandardErrorsMatchTheirClosedForms) {
  const std::vector<double> values = sample_of({"normal", {{"mu", 1e6}, {"sigma", 3}}}, 200, 2);
  const Distribution fitted = *fit_family("normal", values).distribution;
  const std::vector<double> errors = standard_errors(fitted, values);
  EXPECT_NEAR(errors[0], fitted.values()[1] / std::sqrt(200), 1e-5);
  EXPECT_NEAR(errors[1], fitted.values()[1] / std::sqrt(400), 1e-5);
}

TEST(Fit, ANearlyConstantSampleFitsAndAConstantOneIsExplained) {
  const std::vector<double> near{28, 29, 30, 31, 32};
  for (const char* family : {"loglogistic", "gamma", "weibull", "lognormal"})
    EXPECT_NEAR(fit_family(family, near).distribution.value().mean(), 30, 0.1) << family;
  for (const double sigma : {2e-4, 1e-6}) {
    const std::vector<double> narrow = sample_of({"normal", {{"mu", 1}, {"sigma", sigma}}}, 50, 4);
    const Fit gamma = fit_family("gamma", narrow);
    ASSERT_EQ(gamma.distribution.has_value(), sigma > 1e-4);
    if (!gamma.distribution) continue;
    EXPECT_NEAR(gamma.ad, fit_family("normal", narrow).ad, 1e-3);
    EXPECT_NEAR(gamma.loglik, fit_family("normal", narrow).loglik, 1e-2);
  }
  const std::vector<double> constant(12, 0.1);
  const std::vector<Fit> fits = rank_families(family_names(), constant, Criterion::ks);
  EXPECT_TRUE(test::mentions(test::rejection([&] { require_a_fit(fits, "Yukon"); }), {"Yukon", "constant"}));
}

TEST(Fit, AThresholdWithoutAnInteriorMaximumIsNotReported) {
  const Fit steep = fit_family("gamma-threshold", sample_of({"gamma", {{"shape", 0.5}, {"scale", 1}}}, 100, 3));
  EXPECT_FALSE(steep.distribution);
  EXPECT_TRUE(test::mentions(steep.remark, {"no interior maximum", "smallest value"}));
  const Fit mirrored = fit_family("lognormal-threshold", sample_of({"beta", {{"alpha", 9}, {"beta", 2}}}, 100, 3));
  EXPECT_TRUE(test::mentions(mirrored.remark, {"no interior maximum", "normal"}));
}

// Stephens (1974): with both of a normal's parameters fitted, 5% of samples have A^2 (1 + 0.75/n + 2.25/n^2) > 0.752
// and D (sqrt n - 0.01 + 0.85/sqrt n) > 0.895.
TEST(Fit, BootstrapPValuesMatchThePublishedCriticalValues) {
  Fit fit{"normal", Distribution("normal", {{"mu", 0}, {"sigma", 1}})};
  fit.ad = 0.752 / (1 + 0.75 / 100 + 2.25 / 1e4);
  fit.ks = 0.895 / (10 - 0.01 + 0.085);
  ThreadPool one(1);
  ThreadPool three(3);
  const PValues p = bootstrap_p_values(fit, 100, 4000, 1, one);
  EXPECT_NEAR(p.ad, 0.05, 0.012);
  EXPECT_NEAR(p.ks, 0.05, 0.012);
  EXPECT_EQ(p.ad, bootstrap_p_values(fit, 100, 4000, 1, three).ad);
}

TEST(Fit, ThresholdTestsKeepTheirSizeAndFindARealThreshold) {
  const Distribution lognormal("lognormal", {{"mu", 0}, {"sigma", 0.5}});
  for (const Distribution& source : {lognormal, Distribution("exponential", {{"scale", 2}})}) {
    const std::string family = source.family() + "-threshold";
    int rejected = 0;
    for (u64 seed = 0; seed < 400; ++seed) {
      const std::vector<double> values = sample_of(source, 150, seed);
      rejected += test_threshold(fit_family(family, values), values).p_value < 0.1;
    }
    EXPECT_NEAR(rejected, 40, 20) << family;
    std::vector<double> moved = sample_of(source, 150, 0);
    for (double& value : moved) value += 3;
    EXPECT_LT(test_threshold(fit_family(family, moved), moved).p_value, 1e-3) << family;
  }
}

}  // namespace
}  // namespace granary::fit

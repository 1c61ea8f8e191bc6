#include <boost/math/distributions/gamma.hpp>
#include <boost/math/distributions/logistic.hpp>
#include <boost/math/distributions/normal.hpp>
#include <boost/math/distributions/students_t.hpp>
#include <boost/math/distributions/weibull.hpp>
#include <set>

#include "granary/run.hpp"
#include "host/base/core/random.hpp"
#include "host/base/core/tabulate.hpp"
#include "host/models/copula/correlation.hpp"
#include "host/models/copula/t_tables.hpp"
#include "host/pool/simulation/results.hpp"
#include "kernels/copula/t_scale.hpp"
#include "tests/support/support.hpp"

namespace granary {
namespace {

namespace math = boost::math;
using Policy = math::policies::policy<math::policies::promote_double<false>>;
const math::normal_distribution<double, Policy> normal;

double boost_quantile(const Series& series, double above) {
  const auto upper = [&](const auto& law) { return quantile(complement(law, above)); };
  const std::map<std::string, double>& p = series.parameters;
  if (series.family == "gamma") return upper(math::gamma_distribution<double, Policy>(p.at("shape"), p.at("scale")));
  if (series.family == "weibull") return upper(math::weibull(p.at("shape"), p.at("scale")));
  if (series.family == "loglogistic") return p.at("scale") * std::exp(upper(math::logistic()) / p.at("shape"));
  const double exponential = std::exp(p.at("mu") + p.at("sigma") * upper(normal));
  return series.family == "lognormal" ? exponential : exponential / (1 + exponential);
}

struct TableErrors {
  double mean = 0;  ///< E|table - exact| over E[X].
  double tail = 0;  ///< The worst relative error from the upper decile to a probability of 1e-6.
  bool monotone = true;
};

TableErrors errors_of(const Series& series, double cap) {
  const pool::LossCost law(series, {.cap = cap});
  const Curve curve = law.table();
  TableErrors errors;
  double last = 0;
  constexpr double step = 1.0 / 160;
  for (double z = -6.5; z < 6.5; z += step) {
    const double above = cdf(normal, -z) / (1 - series.zero_probability);
    const double exact = above < 1 ? std::min(boost_quantile(series, above), cap) : 0;
    const double found = value_at(curve, static_cast<float>(z));
    errors.mean += std::abs(found - exact) * pdf(normal, z) * step / law.mean();
    if (above < 0.1 && above > 1e-6 && exact > law.mean())
      errors.tail = std::max(errors.tail, std::abs(found / exact - 1));
    errors.monotone =
        errors.monotone && std::isfinite(found) && found >= last * (1 - 1e-5) - 1e-7 * law.mean() && found <= cap;
    last = found;
  }
  return errors;
}

Series margin(const std::string& family, double first, double second, double zeros = 0) {
  const bool normal_beneath = family.ends_with("normal");
  return {"A",   "", family, {{normal_beneath ? "mu" : "shape", first}, {normal_beneath ? "sigma" : "scale", second}},
          zeros, 1};
}

TEST(QuantileTables, AreWithinTheirStatedErrorOfBoostMath) {
  for (const double cap : {1.0, unlimited})
    for (const double zeros : {0.0, 0.02, 0.4})
      for (const Series& series : {margin("loglogistic", 2.2, 0.08, zeros), margin("loglogistic", 8, 0.1, zeros),
                                   margin("gamma", 0.5, 0.2, zeros), margin("gamma", 3, 0.03, zeros),
                                   margin("weibull", 0.8, 0.1, zeros), margin("weibull", 4, 0.1, zeros),
                                   margin("lognormal", -3, 1, zeros), margin("logitnormal", -2.5, 1.5, zeros)}) {
        SCOPED_TRACE(series.family + " " + std::to_string(zeros) + " " + std::to_string(cap));
        const TableErrors errors = errors_of(series, cap);
        EXPECT_LT(errors.mean, zeros == 0 ? 5e-5 : 1.5e-4);
        EXPECT_LT(errors.tail, zeros == 0 ? 1e-3 : 2e-3);
        EXPECT_TRUE(errors.monotone);
      }
}

TEST(QuantileTables, StayFiniteAndMonotoneForExtremeShapes) {
  for (const Series& series :
       {margin("gamma", 0.0126, 1), margin("gamma", 2, 1), margin("gamma", 5000, 1e-5), margin("weibull", 0.3, 0.01),
        margin("loglogistic", 0.8, 0.05), margin("logitnormal", 0, 6)}) {
    SCOPED_TRACE(series.family);
    const double cap = series.family == "gamma" ? unlimited : 1;
    const TableErrors errors = errors_of(series, cap);
    EXPECT_TRUE(errors.monotone);
    EXPECT_LT(errors.mean, 1e-3);
    const Curve curve = pool::LossCost(series, {.cap = cap}).table();
    for (const float z : {-1e30F, -6.661F, 6.661F, 1e30F}) EXPECT_TRUE(std::isfinite(value_at(curve, z)));
  }
}

TEST(TTables, GiveTheNormalScoreOfTheTVariate) {
  for (const double df : {1.0, 1.5, 2.0, 2.5, 4.0, 8.0, 30.0, 1e3, 9e6}) {
    const TTable table = tabulate_t(df);
    const math::gamma_distribution<double, Policy> chi_squared(df / 2, 2);
    double worst = 0;
    for (int common = -4; common <= 4; ++common) {
      const double scale = std::sqrt(df / quantile(chi_squared, cdf(normal, -common)));
      for (int i = -400; i <= 400; ++i) {
        const float z = static_cast<float>(i) / 100;
        const double exact =
            -quantile(normal, cdf(math::students_t_distribution<double, Policy>(df), -std::abs(z) * scale));
        const float found = portable::t_score(table, z, portable::t_scale(table, static_cast<float>(common)));
        if (exact < 6) worst = std::max(worst, std::abs(found - std::copysign(exact, z)));
      }
    }
    EXPECT_LT(worst, df < 4 ? 1e-3 : 1.5e-4) << df;
  }
}

// Higham (2002), section 4.
TEST(Correlation, RepairsHighamsExample) {
  Matrix given(3, 3, 1);
  given(0, 2) = given(2, 0) = 0;
  const CorrelationFactor found = factor_nearest_correlation(given);
  const Matrix repaired = correlation_of(found.factor);
  EXPECT_NEAR(repaired(0, 1), 0.7607, 1e-4);
  EXPECT_NEAR(repaired(0, 2), 0.1573, 1e-4);
  EXPECT_EQ(found.factor.columns(), 2);
  EXPECT_NEAR(found.smallest_eigenvalue, 1 - std::sqrt(2), 1e-12);
}

TEST(Correlation, KeepsASingularMatrixOfTwelveSeriesFromEightYears) {
  Random random({1, 0}, 0);
  Matrix root(12, 7);
  for (std::size_t i = 0; i < 12; ++i) {
    double squares = 0;
    for (std::size_t j = 0; j < 7; ++j) squares += square(root(i, j) = random.uniform() - 0.5);
    for (std::size_t j = 0; j < 7; ++j) root(i, j) /= std::sqrt(squares);
  }
  const Matrix given = correlation_of(root);
  const CorrelationFactor found = factor_nearest_correlation(given);
  EXPECT_EQ(found.factor.columns(), 7);
  EXPECT_EQ(found.largest_change, 0);
  const Matrix again = correlation_of(found.factor);
  for (std::size_t i = 0; i < given.values().size(); ++i) EXPECT_NEAR(again.values()[i], given.values()[i], 1e-9);
}

Study small_study() {
  return {"",
          {.paths = 1000, .years = 2},
          {{.series = {margin("gamma", 2, 0.05)}, .models = {{.name = "pool", .initial_surplus = 10}}}}};
}

TEST(Paths, PastTwoToThe32RepeatNoStreamAndAreCountedOnce) {
  constexpr u64 edge = u64{1} << 32;
  Notes notes;
  Machine cpu({"cpu:portable"}, notes);
  const pool::Prepared prepared = pool::prepare(small_study(), cpu, notes);
  const pool::Run run(prepared);
  const Experiment& experiment = run.paths[0].experiment();
  std::set<std::pair<u32, u32>> seen;
  for (const u64 first : {u64{0}, edge, 2 * edge}) {
    const auto codes = record_paths(cpu.device(), experiment, first, 100);
    for (u32 i = 0; i < 100; ++i) seen.emplace(codes[0][i], codes[1][i]);
  }
  EXPECT_EQ(seen.size(), 300);
  const Tally expected = simulate(cpu, experiment, std::vector<PathBlock>{{edge, 163}, {edge - 37, 37}}, {});
  EXPECT_EQ(expected.histogram(0).count(), 200);
  for (const std::string& device : test::devices()) {
    Machine machine({device}, notes);
    EXPECT_TRUE(simulate(machine, experiment, std::vector<PathBlock>{{edge - 37, 200}}, {}).bins == expected.bins)
        << device;
  }
}

TEST(Library, RunsAStudyBuiltInCodeAndValidatesIt) {
  Study study = small_study();
  const RunSummary summary = run(study, {"cpu"});
  EXPECT_EQ(summary.draws, 2000);
  EXPECT_NEAR(summary.models.at(0).surplus_mean, 10 * 1.03 * 1.03, 0.015);
  EXPECT_FALSE(summary.models[0].deficit_mean);
  study.cases[0].series[0].zero_probability = 2;
  EXPECT_TRUE(test::mentions(test::rejection([&] { run(study, {"cpu"}); }), {"zero_probability", "at most 1"}));
}

TEST(Library, WarnsOfMembersThatAStudySwitchesOff) {
  Study study = small_study();
  EXPECT_TRUE(run(study, {"cpu"}).warnings.empty());
  study.cases[0].dependence.spearman = {{1}};
  study.cases[0].models[0].layer.attachment = 0.1;
  const std::vector<std::string> warnings = run(study, {"cpu"}).warnings;
  ASSERT_EQ(warnings.size(), 2);
  EXPECT_TRUE(test::mentions(warnings[0], {"correlations", "independent"}));
  EXPECT_TRUE(test::mentions(warnings[1], {"layer", "'pool'"}));
}

}  // namespace
}  // namespace granary

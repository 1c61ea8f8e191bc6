#include <cmath>

#include "host/analyses/ruin/adjustment.hpp"
#include "host/analyses/ruin/algebra.hpp"
#include "host/analyses/ruin/classical.hpp"
#include "host/analyses/ruin/paths.hpp"
#include "host/base/core/random.hpp"
#include "host/base/stats/solve.hpp"
#include "host/base/stats/special.hpp"
#include "host/models/copula/correlation.hpp"
#include "tests/support/support.hpp"

namespace granary::ruin {
namespace {

Distribution exponential(double mean) { return {"exponential", {{"scale", mean}}}; }
Distribution normal(double mu, double sigma) { return {"normal", {{"mu", mu}, {"sigma", sigma}}}; }

Autoregression model_of(const std::vector<double>& coefficients, Innovations law) {
  const std::size_t lines = law.resampled() ? law.residuals.columns() : law.margins.size();
  Autoregression model{std::vector<std::string>(lines, "line"),
                       std::vector<bool>(lines),
                       Matrix(lines, lines),
                       std::vector<double>(lines),
                       std::vector<double>(lines),
                       std::move(law)};
  std::ranges::copy(coefficients, model.coefficients.data());
  return model;
}

Autoregression paper_model() {
  return model_of({0.42, 0.31, 0.03, 0.21}, {.margins = {exponential(1.7134), exponential(0.40136)}});
}

Matrix factor_for(std::size_t lines, double rho) {
  Matrix correlation(lines, lines, rho);
  for (std::size_t i = 0; i < lines; ++i) correlation(i, i) = 1;
  return factor_nearest_correlation(correlation).factor;
}

Matrix column(const std::vector<double>& values) {
  Matrix matrix(values.size(), 1);
  std::ranges::copy(values, matrix.data());
  return matrix;
}

template <class Model>
Outlook simulated(const Model& model, const Surplus& surplus, const Simulation& simulation,
                  const std::string& device = "cpu", std::string* digest = nullptr) {
  Notes notes;
  Machine machine({device}, notes);
  Runner runner{machine, notes, simulation};
  Outlook outlook;
  if constexpr (std::is_same_v<Model, Autoregression>)
    outlook = assess(model, surplus, runner, "test");
  else
    outlook = assess(model, surplus, runner);
  if (digest != nullptr) *digest = runner.digest.hex();
  return outlook;
}

testing::AssertionResult agrees(Estimate found, Estimate expected) {
  if (std::abs(found.value - expected.value) <= 4 * std::hypot(found.se, expected.se))
    return testing::AssertionSuccess();
  return testing::AssertionFailure() << found.value << " +- " << found.se << " against " << expected.value;
}

// Exponential claims with no memory overshoot by an exponential, which gives psi(u) = (1 - R m) exp(-R u).
TEST(Ruin, ExponentialClaimsMatchTheClosedFormAndStayUnderTheBound) {
  const Surplus surplus{{3}, {0, 5, 80, 400}, 0, 1500};
  const Outlook outlook = simulated(model_of({0}, {.margins = {exponential(2)}}), surplus, {20'000});
  const double root = outlook.adjustments[0].coefficient;
  EXPECT_NEAR(std::exp(-3 * root), 1 - 2 * root, 1e-13);
  for (std::size_t i = 0; i < 4; ++i) {
    const Cell& cell = outlook.cells[i];
    EXPECT_TRUE(agrees(cell.probability, {(1 - 2 * root) * std::exp(-root * surplus.capitals[i]), 0}));
    EXPECT_TRUE(agrees(cell.deficit, {2, 0}));
    EXPECT_LT(cell.probability.value, cell.bound);
    EXPECT_EQ(cell.method, i < 2 ? "plain" : "tilted");
  }
}

// With interest, ruin in period 2 but not 1 is an integral over the first claim.
TEST(Ruin, TwoPeriodsWithInterestAndMemoryMatchAnIntegral) {
  Autoregression model = model_of({0.5}, {.margins = {exponential(1)}});
  model.initial = {2};
  for (const double capital : {1.0, 30.0}) {
    const double room = (capital + 2) * 1.1 - 1;
    const auto second = [&](double x) { return std::exp(-x - std::max((room - x + 2) * 1.1 - 0.5 * (1 + x), 0.0)); };
    const double exact = std::exp(-room) + integrate_adaptively(second, 0, room);
    EXPECT_TRUE(agrees(simulated(model, {{2}, {capital}, 0.1, 2}, {100'000}).cells[0].probability, {exact, 0}));
  }
}

TEST(Ruin, TiltingReachesTheLowerTailOfAPremiumLine) {
  Autoregression model = model_of({0}, {.margins = {normal(0, 1)}});
  model.is_premium[0] = true;
  EXPECT_TRUE(agrees(simulated(model, {{0}, {8}, 0, 1}, {50'000}).cells[0].probability, {normal_cdf(-8), 0}));
}

TEST(Ruin, TiltedAndPlainPathsAgree) {
  Autoregression with_income = model_of({0.5, -0.3, 0.1, 0.4}, {.margins = {exponential(2), normal(1, 0.5)}});
  with_income.is_premium[1] = true;
  Innovations resampled{Matrix(50, 2)};
  Random random({}, 0);
  for (int i = 0; i < 100; ++i) resampled.residuals.data()[i] = -2.2 * std::log(random.uniform()) - 1;
  const Autoregression joint = model_of({0.42, 0.31, 0.03, 0.21}, resampled);
  for (const Autoregression& model : {paper_model(), with_income, joint, without_dependence(joint)}) {
    const Surplus surplus{{5}, {8}, 0.02, 30};
    const Cell plain = simulated(model, surplus, {100'000, 1, Sampling::plain}).cells[0];
    const Cell tilted = simulated(model, surplus, {50'000, 1, Sampling::tilted}).cells[0];
    EXPECT_GT(plain.probability.value, 1e-3);
    EXPECT_TRUE(agrees(tilted.probability, plain.probability));
    EXPECT_TRUE(agrees(tilted.deficit, plain.deficit));
  }
}

TEST(Ruin, ResampledWholeNumbersMatchTheRecursionFarInTheTail) {
  const Cell exact = assess_integer({0.625, 0.125, 0.125, 0.125}, {{1}, {50}, 0, 120}).cells[0];
  const Autoregression model = model_of({0}, {column({0, 0, 0, 0, 0, 1, 2, 3})});
  const Cell tilted = simulated(model, {{1}, {49.5}, 0, 120}, {50'000}).cells[0];
  EXPECT_LT(exact.probability.value, 1e-8);
  EXPECT_TRUE(agrees(tilted.probability, {exact.probability.value, 0}));
  EXPECT_TRUE(agrees(tilted.deficit, {exact.deficit.value + 0.5, 0}));
  EXPECT_EQ(simulated(model, {{1}, {250}, 0, 120}, {1000}).cells[0].probability.value, 0);
}

TEST(Ruin, StatedErrorsOfTiltedPathsMatchTheirScatter) {
  double probability = 0;
  double deficit = 0;
  for (u64 seed = 0; seed < 40; seed += 2) {
    const Cell a = simulated(paper_model(), {{10}, {50}, 0, 20}, {3000, seed}).cells[0];
    const Cell b = simulated(paper_model(), {{10}, {50}, 0, 20}, {3000, seed + 1}).cells[0];
    probability += square((a.probability.value - b.probability.value) / std::hypot(a.probability.se, b.probability.se));
    deficit += square((a.deficit.value - b.deficit.value) / std::hypot(a.deficit.se, b.deficit.se));
  }
  for (const double chi_squared : {probability, deficit}) {
    EXPECT_GT(chi_squared, chi_squared_quantile(0.001, 20));
    EXPECT_LT(chi_squared, chi_squared_quantile(0.999, 20));
  }
}

// For normal innovations, R = 2 (c - w'mu) / w'Sigma w.
TEST(Ruin, CoefficientUnderAGaussianCopulaMatchesTheClosedForm) {
  for (const std::size_t lines : {2, 3, 6}) {
    const Innovations law{
        .margins = std::vector(lines, normal(1, 2)), .copula = CopulaLaw::gaussian(), .factor = factor_for(lines, 0.5)};
    const double variance = 4 * (lines + 0.5 * lines * (lines - 1));
    const Surplus surplus{{lines + 3.0}, {0}, 0, 1};
    const Outlook outlook = simulated(model_of({}, law), surplus, {50'000});
    EXPECT_NEAR(outlook.adjustments[0].coefficient * variance / 6, 1, lines > 3 ? 3e-3 : 1e-6);
    EXPECT_TRUE(agrees(outlook.cells[0].probability, {normal_cdf(-3 / std::sqrt(variance)), 0}));
  }
}

// A perfect correlation makes the sum of two exponentials one exponential, under either copula.
TEST(Ruin, ComonotoneLinesActAsOne) {
  for (const CopulaLaw copula : {CopulaLaw::gaussian(), CopulaLaw::t(4)}) {
    const Innovations law{
        .margins = {exponential(0.5), exponential(1.5)}, .copula = copula, .factor = factor_for(2, 1)};
    const Outlook outlook = simulated(model_of({}, law), {{3}, {4}, 0, 200}, {20'000});
    const double root = outlook.adjustments[0].coefficient;
    EXPECT_NEAR(std::exp(-3 * root), 1 - 2 * root, 1e-4);
    EXPECT_TRUE(agrees(outlook.cells[0].probability, {(1 - 2 * root) * std::exp(-4 * root), 0}));
  }
}

TEST(Ruin, IntegratedCumulantsMatchClosedForms) {
  const Distribution uniform("beta", {{"alpha", 1}, {"beta", 1}});
  const Distribution weibull("weibull", {{"shape", 1}, {"scale", 2}});
  const Distribution rayleigh("weibull", {{"shape", 2}, {"scale", std::sqrt(2)}});
  for (const double t : {-3.0, 0.01, 0.49}) EXPECT_NEAR(cumulant_of(weibull, t).at(1), -std::log1p(-2 * t), 1e-8);
  for (const double t : {-5.0, 0.3, 12.0}) {
    EXPECT_NEAR(cumulant_of(uniform, t).at(1), std::log(std::expm1(t) / t), 1e-8);
    EXPECT_NEAR(cumulant_of(rayleigh, t).at(1), std::log1p(t * normal_cdf(t) / normal_density(t)), 1e-8);
  }
}

TEST(Ruin, TheBoundAllowsForLastPeriodsClaimsAndIsWithheldWhereItFails) {
  Autoregression model = model_of({0.5}, {.margins = {exponential(1)}});
  model.initial = {4};
  const Outlook outlook = theory_of(model, {{3}, {10}, 0.25});
  // w = 1 / (1 - 0.5 / 1.25) = 5 / 3.
  const double root = outlook.adjustments[0].coefficient;
  EXPECT_NEAR(std::exp(-3.75 * root), 1 - root * 5 / 3, 1e-13);
  EXPECT_NEAR(outlook.cells[0].bound, std::exp(-root * (10 - 4 * 2.0 / 3)), 1e-13);
  model.innovations.margins = {normal(1, 1)};
  EXPECT_TRUE(test::mentions(theory_of(model, {{3}, {10}}).no_bound, {"negative"}));
  EXPECT_TRUE(std::isnan(theory_of(model, {{3}, {10}}).cells[0].bound));
}

// Claims of 0 or 2 make a simple random walk, which falls by u with probability (q / p)^u.
TEST(Ruin, IntegerRecursionMatchesGamblersRuin) {
  const Outlook outlook = assess_integer({0.7, 0, 0.3}, {{1}, {0, 1, 200}, 0, 2000});
  EXPECT_NEAR(outlook.adjustments[0].coefficient, std::log(7.0 / 3), 1e-12);
  const std::vector<double> expected{0.6, 3.0 / 7, std::pow(3.0 / 7, 200)};
  for (std::size_t i = 0; i < 3; ++i) {
    EXPECT_NEAR(outlook.cells[i].ultimate / expected[i], 1, 1e-12);
    EXPECT_NEAR(outlook.cells[i].probability.value / expected[i], 1, 1e-9);
  }
  EXPECT_TRUE(assess_integer({0.5, 0, 0.5}, {{1}, {3}}).adjustments[0].certain_ruin);
}

TEST(Ruin, CompoundPoissonMatchesClosedForms) {
  const Surplus surplus{{6}, {0, 5, 12}, 0, 100};
  const Outlook outlook = simulated(CompoundPoisson{2, exponential(2)}, surplus, {20'000});
  // Gamma claims of shape 2 and scale 1 have two exponents, the roots of 2 (2 - R) = 6 (1 - R)^2.
  const Outlook gamma = simulated(CompoundPoisson{2, {"gamma", {{"shape", 2}, {"scale", 1}}}}, surplus, {20'000});
  const double slow = (5 - std::sqrt(13)) / 6;
  const double fast = (5 + std::sqrt(13)) / 6;
  const double share = (fast * 2 / 3 - 1.0 / 9) / (fast - slow);  // From psi(0) = 2/3 and psi'(0) = -1/9.
  EXPECT_NEAR(outlook.adjustments[0].coefficient, 1.0 / 6, 1e-12);
  EXPECT_NEAR(gamma.adjustments[0].coefficient, slow, 1e-12);
  for (std::size_t i = 0; i < 3; ++i) {
    const double u = surplus.capitals[i];
    EXPECT_NEAR(outlook.cells[i].ultimate, std::exp(-0.5 * u / (1.5 * 2)) / 1.5, 1e-14);
    EXPECT_NEAR(gamma.cells[i].ultimate, share * std::exp(-slow * u) + (2.0 / 3 - share) * std::exp(-fast * u), 1e-8);
    EXPECT_TRUE(agrees(outlook.cells[i].deficit, {2, 0}));
    for (const Cell& cell : {outlook.cells[i], gamma.cells[i]}) {
      EXPECT_TRUE(agrees(cell.probability, {cell.ultimate, 0}));
      EXPECT_LT(cell.probability.value, cell.bound);
    }
  }
}

TEST(Ruin, EveryDeviceGivesOneDigest) {
  Autoregression copula = paper_model();
  copula.innovations.factor = factor_for(2, 0.4);
  copula.innovations.copula = CopulaLaw::t(5);
  const auto on_all = [](const auto& model, const Surplus& surplus) {
    std::string first;
    for (const std::string& device : test::devices()) {
      std::string digest;
      simulated(model, surplus, {333}, device, &digest);
      if (first.empty()) first = digest;
      EXPECT_EQ(digest, first) << device;
    }
  };
  on_all(paper_model(), {{5, 7}, {3, 30}, 0.01, 12});
  on_all(copula, {{5, 7}, {3, 30}, 0.01, 12});
  on_all(model_of({0.3}, {column({-1, 0.5, 2, 7})}), {{4}, {1, 20}, 0, 12});
  on_all(CompoundPoisson{1.5, exponential(2)}, {{3, 4}, {0, 5}, 0, 12});
}

}  // namespace
}  // namespace granary::ruin

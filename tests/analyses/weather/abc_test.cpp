#include "host/analyses/weather/abc.hpp"

#include <algorithm>
#include <cmath>

#include "host/analyses/weather/seasons.hpp"
#include "host/base/core/random.hpp"
#include "tests/support/support.hpp"

namespace granary::weather {
namespace {

Model scattered(std::size_t stations, const Dependence& dependence) {
  Model model{.margins = std::vector<Margin>(stations), .dependence = dependence};
  Random random({7, 0}, 0);
  for (std::size_t i = 0; i < stations; ++i) {
    model.stations.names.push_back(std::to_string(i));
    model.stations.east.push_back(100 * random.uniform());
    model.stations.north.push_back(100 * random.uniform());
  }
  return model;
}

// [station][season] on rank margins, after `alter` has had each value.
Matrix ranked_record(Machine& machine, const Model& model, u64 seasons, u64 seed,
                     const std::function<double(std::size_t, std::size_t, double)>& alter = {}) {
  const std::size_t stations = model.stations.size();
  Matrix z(stations, seasons);
  simulate_seasons(machine, model, {seasons, seed}, Scenario::fitted, [&](u64, std::span<const float> values) {
    for (std::size_t i = 0; i < stations; ++i) {
      for (std::size_t t = 0; t < seasons; ++t)
        z(i, t) = alter ? alter(i, t, values[t * stations + i]) : values[t * stations + i];
      std::ranges::copy(frechet_by_rank(z.row(i), std::vector<double>(seasons), 0), &z(i, 0));
    }
  });
  return z;
}

std::vector<Triplet> grouped(const Matrix& z, const Matrix& distances, std::size_t groups) {
  std::vector<Triplet> triplets = observe_triplets(z, distances, 4000, {});
  group_triplets(triplets, groups);
  return triplets;
}

// The kernel is given the stream of a simulation, so the host knows the record that it ranks and can redo its work.
TEST(Abc, DistanceIsThatOfTheRecordWithTheObservedGapsAndTies) {
  Notes notes;
  Machine machine({"cpu", 1}, notes);
  const Model model = scattered(6, {MaxStable::schlather, Correlogram::powexp, {60, 1, absent}});
  const Matrix distances = model.stations.distances();
  const auto gap = [](std::size_t i, std::size_t t, double z) { return (3 * i + t) % 11 == 0 ? absent : z; };
  const Matrix observed = ranked_record(machine, model, record_seasons, 2, [&](std::size_t i, std::size_t t, double z) {
    return gap(i, t, std::round(3 * std::log(z)));
  });
  Matrix simulated = ranked_record(machine, model, record_seasons, 5, gap);
  for (std::size_t i = 0; i < 6; ++i) {
    std::vector<double> scores = present_values(observed.row(i));
    std::ranges::sort(scores);
    for (double& z : std::span(&simulated(i, 0), record_seasons))
      if (!std::isnan(z)) z = scores[std::lround(std::exp(-1 / z) * (scores.size() + 1.0)) - 1];
  }
  const std::vector<Triplet> seen = grouped(observed, distances, 5);
  const std::vector<Triplet> made = grouped(simulated, distances, 5);
  std::vector<double> differences(5), sizes(5);
  for (std::size_t i = 0; i < seen.size(); ++i)
    differences[seen[i].group] += made[i].theta - seen[i].theta, ++sizes[seen[i].group];
  double expected = 0;
  for (std::size_t group = 0; group < 5; ++group) expected += std::abs(differences[group]) / std::sqrt(sizes[group]);

  const std::vector draws{for_kernel(model.dependence.parameters)};
  const TripletSummary summary(observed, distances, seen);
  EXPECT_GT(expected, 0.1);
  EXPECT_NEAR(
      summary.distances(machine, model.dependence, draws, 1, stream_for(5, StreamOwner::weather, seasons_purpose), {})
          .all[0],
      expected, 1e-5);
}

TEST(Abc, EveryDeviceAndBatchGivesTheSameDraws) {
  Notes notes;
  Machine machine({"cpu", 1}, notes);
  const Model model = scattered(9, {MaxStable::schlather, Correlogram::powexp, {60, 1, absent}});
  const Matrix z =
      ranked_record(machine, model, 13, 1, [](std::size_t i, std::size_t t, double x) { return i == t ? absent : x; });
  const Matrix distances = model.stations.distances();
  const TripletSummary summary(z, distances, grouped(z, distances, 7));
  for (const Dependence form : {Dependence{MaxStable::schlather, Correlogram::matern},
                                {MaxStable::brown_resnick},
                                {MaxStable::extremal_t, Correlogram::cauchy}}) {
    const AbcOptions options = with_default_prior({.adaptive = true, .draws = 70, .keep = 10}, form, 50);
    const Posterior expected = sample_posterior(machine, summary, form, options, 50, 3, {});
    for (const std::string& device : test::devices()) {
      Machine other({device, 2, 64}, notes);
      const Posterior found = sample_posterior(other, summary, form, options, 50, 3, {});
      EXPECT_EQ(found.digest, expected.digest) << device << ", " << form.name();
      EXPECT_EQ(found.distances, expected.distances) << device << ", " << form.name();
      EXPECT_EQ(found.weights, expected.weights) << device << ", " << form.name();
    }
  }
}

// With the truth drawn from the prior, the right posterior's 80% interval holds it 80% of the time. The prior's own
// interval would too, so the width is checked as well.
TEST(Abc, IntervalsCoverAtTheirStatedRate) {
  Notes notes;
  Machine machine({"cpu", 1}, notes);
  constexpr int trials = 120;
  for (const bool adaptive : {false, true}) {
    const AbcOptions options{adaptive, adaptive ? 768U : 1536U, 60, 10, 4000, {3, 0.3, absent}, {600, 1.9, absent}};
    const Dependence form{MaxStable::brown_resnick};
    std::array<double, 2> covered{};
    double width = 0;
    for (int trial = 0; trial < trials; ++trial) {
      Random random({11, adaptive}, trial);
      const Parameters truth{3 * std::pow(200, random.uniform()), 0.3 + 1.6 * random.uniform(), absent};
      const Model model = scattered(6, {form.process, form.correlogram, truth});
      const Matrix z = ranked_record(machine, model, 40, 100 + trial);
      const Matrix distances = model.stations.distances();
      const Posterior posterior =
          sample_posterior(machine, {z, distances, grouped(z, distances, 10)}, form, options, 50, trial, {});
      for (const int p : {0, 1})
        covered[p] += posterior.quantile(p, 0.1) <= truth[p] && truth[p] <= posterior.quantile(p, 0.9);
      width += std::log(posterior.quantile(0, 0.9) / posterior.quantile(0, 0.1)) / trials;
    }
    for (const double hits : covered) EXPECT_NEAR(hits / trials, 0.8, 3 * std::sqrt(0.16 / trials)) << adaptive;
    EXPECT_LT(width, 0.5 * 0.8 * std::log(200));
  }
}

}  // namespace
}  // namespace granary::weather

#include "host/analyses/weather/abc.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "host/base/core/digest.hpp"
#include "host/base/core/invariant.hpp"
#include "host/base/core/progress.hpp"
#include "host/base/core/random.hpp"
#include "host/base/stats/describe.hpp"
#include "host/base/stats/special.hpp"

namespace granary::weather {
namespace {

// Draws are points of the unit cube, on which the prior is uniform.
using CubePoint = std::array<float, 3>;

struct Prior {
  Parameters low;
  Parameters high;

  [[nodiscard]] bool varies(std::size_t p) const { return high[p] > low[p]; }
  [[nodiscard]] Parameters at(const CubePoint& point) const {
    const auto geometric = [&](std::size_t p) { return low[p] * std::pow(high[p] / low[p], double{point[p]}); };
    const auto linear = [&](std::size_t p) { return low[p] + (high[p] - low[p]) * point[p]; };
    return {geometric(range_position), linear(smooth_position), geometric(dof_position)};
  }
};

// Kept draws, each spread by a normal with twice their covariance (Beaumont and others, 2009).
class Proposal {
 public:
  Proposal(std::vector<CubePoint> kept, const Prior& prior) : kept_(std::move(kept)) {
    Parameters mean{};
    for (const CubePoint& point : kept_)
      for (int i = 0; i < 3; ++i) mean[i] += point[i] / static_cast<double>(kept_.size());
    // Cholesky's factor of that covariance. A parameter that is held keeps a row and a column of zeros.
    for (int i = 0; i < 3; ++i)
      for (int j = 0; j <= i && prior.varies(i); ++j) {
        double rest = i == j ? 1e-8 : 0;  // Keeps the covariance positive definite if the draws coincide.
        for (const CubePoint& point : kept_) rest += 2 * (point[i] - mean[i]) * (point[j] - mean[j]) / kept_.size();
        for (int k = 0; k < j; ++k) rest -= factor_[i][k] * factor_[j][k];
        if (i == j)
          factor_[i][j] = std::sqrt(rest);
        else
          factor_[i][j] = prior.varies(j) ? rest / factor_[j][j] : 0;
      }
  }

  // A point outside the cube is drawn again from the start, which leaves the density the same up to a constant.
  [[nodiscard]] CubePoint draw(Random& random) const {
    while (true) {
      CubePoint point = kept_[random.below(kept_.size())];
      for (int j = 0; j < 3; ++j) {
        const double normal = normal_quantile(random.uniform());
        for (int i = j; i < 3; ++i) point[i] += static_cast<float>(factor_[i][j] * normal);
      }
      if (std::ranges::all_of(point, [](float x) { return x >= 0 && x <= 1; })) return point;
    }
  }

  [[nodiscard]] double density(const CubePoint& point) const {
    double sum = 0;
    for (const CubePoint& centre : kept_) {
      Parameters z{};
      for (int i = 0; i < 3; ++i)
        if (factor_[i][i] > 0)
          z[i] = (point[i] - centre[i] - factor_[i][0] * z[0] - factor_[i][1] * z[1]) / factor_[i][i];
      sum += std::exp(-(square(z[0]) + square(z[1]) + square(z[2])) / 2);
    }
    return sum;
  }

 private:
  std::vector<CubePoint> kept_;
  std::array<Parameters, 3> factor_{};
};

// Roughly ln(-ln rho) at the distance u, in ranges.
double log_decay(Correlogram correlogram, float smooth, double log_u) {
  switch (correlogram) {
    case Correlogram::powexp:
      return smooth * log_u;
    case Correlogram::matern:
      return 2 * std::min(smooth, 1.F) * log_u - smooth;
    case Correlogram::cauchy:
      return std::log(smooth * softplus(2 * log_u));
  }
  unreachable();
}

// Grows with the number of functions that a field needs. Lanes that work side by side wait for the slowest.
float roughness(const Dependence& form, const KernelParameters& draw, double typical) {
  const auto [log_range, smooth, dof] = draw;
  const double log_u = std::log(typical / 2) - log_range;
  const double log_variogram = form.process == MaxStable::brown_resnick
                                   ? smooth * log_u
                                   : -softplus(-log_decay(form.correlogram, smooth, log_u));
  return static_cast<float>(log_variogram + std::log(double{dof}));
}

struct Sampler {
  Machine& machine;
  const TripletSummary& summary;
  const Dependence& form;
  const AbcOptions& options;
  Prior prior;
  double typical;
  u64 seed;
  const Progress& progress;
  Digest digest;
  std::vector<double> kept_distances;

  // Simulates a record for each draw, and returns the closest draws, the closest first.
  std::vector<CubePoint> stage(u32 number, const std::function<CubePoint(Random&)>& draw) {
    std::vector<std::pair<float, CubePoint>> points(options.draws);
    constexpr std::size_t per_task = 4096;
    machine.pool().for_each(ceil_div(points.size(), per_task), [&](std::size_t task) {
      for (std::size_t i = task * per_task; i < std::min((task + 1) * per_task, points.size()); ++i) {
        Random random(stream_for(seed, StreamOwner::weather, abc_purpose + 2 * number), i);
        const CubePoint point = draw(random);
        points[i] = {roughness(form, for_kernel(prior.at(point)), typical), point};
      }
    });
    std::ranges::sort(points);
    std::vector<KernelParameters> draws(points.size());
    for (std::size_t i = 0; i < draws.size(); ++i) draws[i] = for_kernel(prior.at(points[i].second));
    const Stream stream = stream_for(seed, StreamOwner::weather, abc_purpose + 2 * number + 1);
    const DrawDistances distances = summary.distances(machine, form, draws, options.keep, stream,
                                                      progress_as(progress, fmt::format("ABC stage {}", number + 1)));
    digest.add(distances.all);
    std::vector<CubePoint> kept;
    kept_distances.clear();
    for (const auto& [distance, position] : distances.nearest) {
      kept.push_back(points[position].second);
      kept_distances.push_back(distance);
    }
    return kept;
  }
};

}  // namespace

double Posterior::quantile(std::size_t parameter, double p) const {
  if (std::isnan(draws.front()[parameter])) return absent;
  std::vector<std::pair<double, double>> sorted(draws.size());
  for (std::size_t i = 0; i < draws.size(); ++i) sorted[i] = {draws[i][parameter], weights[i]};
  std::ranges::sort(sorted);
  double below = 0;
  for (const auto& [value, weight] : sorted) {
    below += weight;
    if (below >= p - 1e-12) return value;
  }
  return sorted.back().first;
}

double Posterior::deviation(std::size_t parameter) const {
  double mean = 0;
  double variance = 0;
  for (std::size_t i = 0; i < draws.size(); ++i) mean += weights[i] * draws[i][parameter];
  for (std::size_t i = 0; i < draws.size(); ++i) variance += weights[i] * square(draws[i][parameter] - mean);
  return std::sqrt(variance);
}

double Posterior::effective_size() const {
  return 1 / std::inner_product(weights.begin(), weights.end(), weights.begin(), 0.0);
}

AbcOptions with_default_prior(AbcOptions options, const Dependence& form, double typical) {
  const bool has_dof = form.process == MaxStable::extremal_t;
  const Parameters low{typical / 30, 0.05, 1};
  const Parameters high{typical * (has_dof ? 100 : 30), std::min(3.0, form.highest(typical)[smooth_position]), 30};
  for (std::size_t p = 0; p < form.parameter_count(); ++p) {
    if (std::isnan(options.prior_low[p])) {
      options.prior_low[p] = low[p];
      options.prior_high[p] = high[p];
    }
    if (!std::isnan(form.parameters[p])) options.prior_low[p] = options.prior_high[p] = form.parameters[p];
  }
  if (!has_dof) options.prior_low[dof_position] = options.prior_high[dof_position] = absent;
  return options;
}

Posterior sample_posterior(Machine& machine, const TripletSummary& summary, const Dependence& form,
                           const AbcOptions& options, double typical, u64 seed, const Progress& progress) {
  const Prior prior{options.prior_low, options.prior_high};
  Sampler sampler{machine, summary, form, options, prior, typical, seed, progress};
  std::vector<CubePoint> kept = sampler.stage(0, [](Random& random) {
    CubePoint point{};
    for (float& x : point) x = static_cast<float>(random.uniform());
    return point;
  });
  Posterior posterior{.weights = std::vector(kept.size(), 1.0)};
  if (options.adaptive) {
    const Proposal proposal(kept, prior);
    kept = sampler.stage(1, [&](Random& random) { return proposal.draw(random); });
    machine.pool().for_each(kept.size(), [&](std::size_t i) { posterior.weights[i] = 1 / proposal.density(kept[i]); });
  }
  const double total = sum_of(posterior.weights);
  for (double& weight : posterior.weights) weight /= total;
  for (const CubePoint& point : kept) posterior.draws.push_back(prior.at(point));
  posterior.distances = sampler.kept_distances;
  posterior.digest = sampler.digest.hex();
  return posterior;
}

}  // namespace granary::weather

#include <algorithm>
#include <cmath>

#include "host/analyses/ruin/adjustment.hpp"
#include "host/analyses/ruin/classical.hpp"
#include "host/analyses/ruin/strata.hpp"
#include "host/base/core/fail.hpp"

namespace granary::ruin {
namespace {

// psi(u) = k (integral of S beyond u + integral over [0, u] of S(y) psi(u - y)), with k = rate / premium. psi is taken
// as linear within each of the steps, and the integrals of S over the steps are exact.
double renewal_solution(const Distribution& claims, double k, double capital, std::size_t steps) {
  const double width = capital / steps;
  std::vector<double> layers(steps);
  for (std::size_t j = 0; j < steps; ++j) layers[j] = claims.layer_mean(j * width, (j + 1) * width);
  std::vector<double> beyond(steps + 1, claims.layer_mean(capital, infinity));
  for (std::size_t j = steps; j-- > 0;) beyond[j] = beyond[j + 1] + layers[j];
  std::vector<double> psi{k * beyond[0]};
  for (std::size_t i = 1; i <= steps; ++i) {
    double sum = beyond[i] + layers[0] * psi[i - 1] / 2;
    for (std::size_t j = 1; j < i; ++j) sum += layers[j] * (psi[i - j] + psi[i - j - 1]) / 2;
    psi.push_back(k * sum / (1 - k * layers[0] / 2));
  }
  return psi.back();
}

// The error of ln psi falls with the square of the step, which Richardson's extrapolation removes.
double ultimate_ruin(const CompoundPoisson& model, double premium, double capital, Notes& notes) {
  const double mean = model.claims.mean();
  const double at_zero = model.rate * mean / premium;
  if (model.claims.family() == "exponential" || capital == 0) return at_zero * std::exp((at_zero - 1) * capital / mean);
  // Sixteen steps to a mean claim, within limits: the time grows with the square of their number.
  const auto steps = static_cast<std::size_t>(std::clamp(16 * capital / mean, 512.0, 16384.0));
  const double coarse = renewal_solution(model.claims, model.rate / premium, capital, steps);
  const double fine = renewal_solution(model.claims, model.rate / premium, capital, 2 * steps);
  if (std::abs(coarse - fine) <= 0.05 * fine) return fine > 0 ? fine * std::cbrt(fine / coarse) : 0;
  notes.warn("ultimate ruin is not given for a capital of {:g}: that is too many claims for the integration", capital);
  return absent;
}

// The root of rate (E exp(RX) - 1) = premium R.
Adjustment poisson_adjustment(const CompoundPoisson& model, double premium) {
  Adjustment found = net_profit(premium, model.rate * model.claims.mean(), false);
  if (!found.explanation.empty()) return found;
  if (!model.claims.has_mgf()) {
    found.explanation = heavy_tail_explanation("the size of a claim", model.claims);
    return found;
  }
  const Cumulant cumulant = cumulant_of(model.claims, 1);
  found.coefficient = positive_root([&](double t) { return cumulant.at(t) - std::log1p(premium * t / model.rate); },
                                    1 / model.claims.mean(), cumulant.limit);
  return found;
}

void simulate_claims(const CompoundPoisson& model, const Surplus& surplus, Runner& runner, std::vector<Cell>& cells) {
  const Innovations law{.margins = {model.claims}};
  const Scaling scaling{{0}, scaling_for(law).unit};
  const Strata strata(law, scaling);
  const GridRows rows(surplus, scaling.unit);
  const auto bind = [&](Device& device) {
    Arena arena(device);
    const PoissonRuinPaths kernel{stream_for(runner.simulation.seed, StreamOwner::ruin, 2),
                                  strata.on(arena),
                                  rows.on(arena),
                                  static_cast<float>(1 / model.rate),
                                  static_cast<float>(surplus.horizon),
                                  arena.keep(to_floats(surplus.premiums, 1 / scaling.unit))};
    return recorder_for(device, kernel, arena);
  };
  const double work = (1 + model.rate * surplus.horizon) * (6 + surplus.premiums.size());
  rows.read(runner.run({rows.layout(), work, bind}, "compound Poisson"), model.claims.moment_limit(), cells,
            runner.notes);
}

}  // namespace

Outlook assess(const CompoundPoisson& model, const Surplus& surplus, Runner& runner) {
  if (model.rate * surplus.horizon > 1e6)
    reject("a path would hold {:.3g} claims, and the limit is a million; shorten the horizon",
           model.rate * surplus.horizon);
  if (runner.simulation.sampling == Sampling::tilted)
    reject("compound Poisson paths are not tilted: the ultimate probability, however small, needs no simulation");
  Outlook outlook{.mean_claims = model.rate * model.claims.mean()};
  for (const double premium : surplus.premiums) {
    const Adjustment& found = outlook.adjustments.emplace_back(poisson_adjustment(model, premium));
    for (const double capital : surplus.capitals)
      outlook.cells.push_back(
          {.bound = std::exp(-found.coefficient * capital),
           .ultimate = found.certain_ruin ? 1 : ultimate_ruin(model, premium, capital, runner.notes)});
  }
  simulate_claims(model, surplus, runner, outlook.cells);
  note_rare_ruin(outlook.cells, runner, "compound Poisson", "the ultimate probability bounds them from above");
  return outlook;
}

}  // namespace granary::ruin

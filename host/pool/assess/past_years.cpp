#include "host/pool/assess/past_years.hpp"

#include <numeric>

#include "host/base/core/random.hpp"
#include "host/base/stats/describe.hpp"
#include "host/engine/tally/histogram.hpp"
#include "host/pool/history/on_level.hpp"
#include "host/pool/simulation/slots.hpp"

namespace granary::assess {
namespace {

constexpr u64 most_past_year_paths = 50'000;

// For each year of the horizon and each past year: the fund's net claims less their mean, discounted.
std::vector<std::vector<double>> surprises_of(const pool::Contract& fund, const history::AsIf& as_if,
                                              const Simulation& simulation) {
  std::vector<std::vector<double>> surprises(simulation.years);
  double discount = 1;
  for (int year = 0; year < simulation.years; ++year) {
    discount /= 1 + simulation.interest;
    std::vector<double>& claims = surprises[year];
    for (const std::vector<double>& loss_costs : as_if.loss_costs)
      claims.push_back(fund.settle(loss_costs, year).net_claims());
    const double mean = mean_of(history::repeated_values(claims, as_if.weights));
    for (double& claim : claims) claim = discount * (claim - mean);
  }
  return surprises;
}

}  // namespace

std::vector<double> capitals_from_past_years(const pool::PreparedCase& funds, const history::AsIf& as_if,
                                             const Simulation& simulation, ThreadPool& threads) {
  const u64 paths = std::min(simulation.paths, most_past_year_paths);
  std::vector<std::size_t> positions(as_if.years.size());
  std::iota(positions.begin(), positions.end(), 0);
  positions = history::repeated_by_weight(positions, as_if.weights);
  std::vector<std::uint16_t> drawn;  // By path and year.
  for (u64 path = 0; path < paths; ++path) {
    Random random(stream_for(simulation.seed, StreamOwner::pool, static_cast<u32>(pool::Purpose::as_if)), path);
    for (int year = 0; year < simulation.years; ++year) drawn.push_back(positions[random.below(positions.size())]);
  }
  std::vector<double> capitals(funds.contracts.size());
  threads.for_each(capitals.size(), [&](std::size_t fund) {
    const std::vector<std::vector<double>> surprises = surprises_of(funds.contracts[fund], as_if, simulation);
    std::vector<double> peaks(paths);
    auto next = drawn.begin();
    for (double& peak : peaks) {
      double loss = 0;
      for (const std::vector<double>& year : surprises) {
        loss += year[*next++];
        peak = std::max(peak, loss);
      }
    }
    const auto wanted = peaks.begin() + static_cast<std::ptrdiff_t>(rank_at(simulation.target_survival, paths)) - 1;
    std::ranges::nth_element(peaks, wanted);
    capitals[fund] = *wanted;
  });
  return capitals;
}

}  // namespace granary::assess

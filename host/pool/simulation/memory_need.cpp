#include "host/pool/simulation/memory_need.hpp"

#include <fmt/format.h>

#include "host/base/core/memory.hpp"
#include "host/base/core/tabulate.hpp"
#include "host/base/core/words.hpp"
#include "host/pool/simulation/loss_cost.hpp"
#include "host/pool/simulation/paths.hpp"
#include "host/pool/study/treaty_memory.hpp"

namespace granary::pool {
namespace {

// A model's yearly claims, as far as they set the length of its histograms.
struct ClaimSizes {
  double mean = 0;
  double squared_spread = 0;
  double largest = 0;
};

std::vector<ClaimSizes> sizes_by_series(const Case& owner, const Simulation& simulation) {
  std::vector<ClaimSizes> sizes;
  sizes.reserve(owner.series.size());
  for (const LossCost& law : loss_costs_of(owner, simulation)) {
    const Series& series = owner.series[sizes.size()];
    sizes.push_back({series.liability * law.mean(), square(series.liability * law.layer_spread(0, unlimited)),
                     series.liability * std::max(law.at_score(variate_reach), owner.shock.loss_cost)});
  }
  return sizes;
}

// Every row is taken to be as long as the middle year's, without layers or treaties.
double histogram_bytes(const std::vector<std::size_t>& held, const std::vector<ClaimSizes>& sizes, int years) {
  ClaimSizes sum;
  for (const std::size_t i : held)
    sum = {sum.mean + sizes[i].mean, sum.squared_spread + sizes[i].squared_spread, sum.largest + sizes[i].largest};
  const double middle = (years + 1) / 2.0;
  const double most = 1e30;  // Larger amounts are refused later, in the right words.
  const Axis axis = make_axis(std::min(std::sqrt(middle * sum.squared_spread) / 2, most),
                              -std::min(middle * sum.mean, most), std::min(middle * sum.largest, most));
  return sizeof(Bin) * (years + 2.0) * (axis.highest >> bin_shift);
}

// A contract is held once as priced, once as stored in the result, and once in the result's file.
double contract_bytes(const Case& owner, const Model& model, double positions, int years) {
  double treaties = 0;
  for (const Treaty& treaty : model.treaties) treaties += treaty.per_region ? regions_of(owner, model).size() : 1;
  return 3 * positions * sizeof(Position) + treaties * bytes_per_treaty(years);
}

// make_axis() allows 40 octaves on either side of 0, of 128 bins each.
double longest_histogram_bytes(int years) { return sizeof(Bin) * (years + 2.0) * 2 * 40 * 128; }

// All cases keep their tallies. The one that is running may have two more: that of its models at moved prices, or
// the copy taken from a GPU.
double memory_need(const Study& study, bool at_worst) {
  const Simulation& simulation = study.simulation;
  const double samples = std::min<double>(simulation.sample_paths, simulation.paths) * simulation.years;
  double kept = 0;
  double largest_tally = 0;
  for (const Case& owner : study.cases) {
    const std::vector<ClaimSizes> sizes = at_worst ? std::vector<ClaimSizes>() : sizes_by_series(owner, simulation);
    double tally = 0;
    for (const Model& model : owner.models) {
      const std::vector<std::size_t> held = series_of(owner, model);
      tally += at_worst ? longest_histogram_bytes(simulation.years) : histogram_bytes(held, sizes, simulation.years);
      kept += contract_bytes(owner, model, held.size(), simulation.years) + 3 * sizeof(double) * samples;
    }
    kept += tally;
    largest_tally = std::max(largest_tally, tally);
  }
  return kept + 2 * largest_tally;
}

}  // namespace

// Most studies fit whatever their losses are, and the laws of those need not be worked out.
void require_memory_for(const Study& study) {
  if (memory_need(study, true) <= available_memory()) return;
  double models = 0;
  for (const Case& owner : study.cases) models += owner.models.size();
  require_memory(memory_need(study, false),
                 fmt::format("this study, of {} models over {} years,", format_count(models), study.simulation.years),
                 "run fewer models, treaties, years or sample paths at once");
}

}  // namespace granary::pool

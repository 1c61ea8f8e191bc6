#include "host/pool/runs/plan.hpp"

#include <sys/resource.h>

#include <algorithm>
#include <set>

#include "host/pool/first_year/submission.hpp"

namespace granary::batch {
namespace {

double peak_bytes_so_far() {
  rusage usage{};
  ::getrusage(RUSAGE_SELF, &usage);
  return 1024.0 * static_cast<double>(usage.ru_maxrss);
}

// One for each order that prices from draws, and two for each model that allocates.
double one_year_passes(const pool::PreparedCase& prepared) {
  std::set<int> orders;
  for (const pool::Contract& contract : prepared.contracts)
    for (const pool::PlacedTreaty& treaty : contract.treaties)
      if (treaty.needs_draws()) orders.insert(treaty.terms.order);
  return static_cast<double>(orders.size() + 2 * prepared.members.size());
}

}  // namespace

// A token pricing pass gives histograms and a result of the right sizes.
Plan plan_run(Study study, Shard shard, Machine& machine, Notes& notes) {
  const Simulation simulation = study.simulation;
  study.simulation.pricing_draws = std::min<u64>(simulation.pricing_draws, 4096);
  Machine cpu({"cpu", machine.pool().size()}, notes);
  const pool::Prepared prepared = pool::prepare(std::move(study), cpu, notes);
  const RunState job(prepared, shard);
  Plan plan{.paths = shard.size(simulation.paths), .host_bytes = peak_bytes_so_far()};
  Device& device = machine.device();
  double batch_bytes = 0;
  double largest_tally = 0;
  for (std::size_t index = 0; index < prepared.cases.size(); ++index) {
    const auto series = static_cast<double>(prepared.study.cases[index].series.size());
    const Experiment& experiment = job.run.paths[index].experiment();
    const double tally = sizeof(Bin) * experiment.layout.all_bins();
    const u64 batch = machine.batch() > 0 ? machine.batch() : batch_paths(device, device.free_bytes(), experiment);
    plan.draws += series * simulation.years * plan.paths;
    plan.pricing_draws += series * simulation.pricing_draws * one_year_passes(prepared.cases[index]);
    plan.output_bytes += sizeof(double) * prepared.cases[index].contracts.size() * simulation.years *
                         std::min<u64>(simulation.sample_paths, plan.paths);
    batch_bytes = std::max<double>(batch_bytes, sizeof(u32) * experiment.layout.rows() * std::min(batch, plan.paths));
    largest_tally = std::max(largest_tally, tally);
  }
  Result result = pool::describe_run(job.run, cpu, notes);
  pool::add_submission_to_run(prepared, cpu, notes, {}, result);
  plan.output_bytes += result_image(result).size();
  // A GPU has a tally of its own, which passes through the host. A CPU bins into the run's.
  const bool on_gpu = device.target() == Target::cuda;
  plan.gpu_bytes = on_gpu ? batch_bytes + largest_tally : 0;
  plan.host_bytes += on_gpu ? largest_tally : batch_bytes;
  return plan;
}

}  // namespace granary::batch

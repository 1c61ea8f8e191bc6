#include "host/pool/runs/parameter_uncertainty.hpp"

#include <algorithm>

#include "host/base/core/progress.hpp"
#include "host/base/core/random.hpp"
#include "host/base/results/columns.hpp"
#include "host/pool/simulation/last_year.hpp"

namespace granary::batch {
namespace {

void describe_refits(std::vector<std::vector<double>> survivals, Result& run) {
  Columns by_model({"model"});
  Columns by_resample({"model", "resample"});
  for (std::size_t m = 0; m < survivals.size(); ++m) {
    for (const double survival : survivals[m])
      by_resample.put("survival_by_resample", survival, "final survival under each refit", "fraction");
    std::ranges::sort(survivals[m]);
    const auto at = [&](double p) {
      return survivals[m][static_cast<std::size_t>(rank_at(p, survivals[m].size())) - 1];
    };
    for (const std::string name : {"survival", "survival_se", "survival_total_se"})
      by_model.put(name, pool::LastYear(run, m)[name],
                   name == "survival" ? "final survival as fitted" : run.array(name).description, "fraction");
    by_model.put("survival_low", at(0.05), "5th percentile over the refits", "fraction");
    by_model.put("survival_median", at(0.5), "median over the refits", "fraction");
    by_model.put("survival_high", at(0.95), "95th percentile over the refits", "fraction");
  }
  Result& group = run.add_group("doubt");
  group.add_dimension("model", run.values<std::string>("model"));
  group.add_index("resample", survivals.front().size(), 1);
  by_model.add_to(group);
  by_resample.add_to(group);
}

// Fitting is mostly serial, and held prices need no device, so each thread prepares a refit of its own.
std::vector<pool::Prepared> prepare_refits(const pool::Prepared& quoted, const Resampling& resampling, int first,
                                           Machine& machine) {
  std::vector<pool::Prepared> refits(std::min(machine.pool().size(), resampling.resamples - first));
  machine.pool().for_each(refits.size(), [&](std::size_t i) {
    const int resample = first + static_cast<int>(i);
    Study study = resampling.refit(resampled_years(quoted.study.simulation.seed, resample, resampling.history_years));
    study.simulation.paths = resampling.paths;
    study.simulation.survival_se.reset();
    Notes repeated;  // Each refit would repeat the first fit's notes, with other numbers.
    refits[i] = pool::prepare(std::move(study), machine, repeated, {}, &quoted);
  });
  return refits;
}

}  // namespace

std::vector<std::size_t> resampled_years(u64 seed, int resample, std::size_t count) {
  Random random(stream_for(seed, StreamOwner::pool, static_cast<u32>(pool::Purpose::resampling)), resample);
  std::vector<std::size_t> years(count);
  for (std::size_t& year : years) year = random.below(count);
  return years;
}

void add_parameter_uncertainty(const pool::Prepared& quoted, const Resampling& resampling, batch::RankGroup& ranks,
                               Result& run) {
  std::vector<std::vector<double>> survivals(run.array("model").size());
  Digest digest;
  for (int resample = 0; resample < resampling.resamples;)
    for (pool::Prepared& refit : prepare_refits(quoted, resampling, resample, ranks.machine())) {
      const auto done =
          ranks.run(std::move(refit), progress_as(ranks.progress(), "refits", resample++, resampling.resamples));
      for (std::size_t m = 0; const pool::Outcome& outcome : done->job.run.outcomes())
        survivals[m++].push_back(outcome.survival(outcome.last_year()).value);
      digest.add(done->job.run.digest());
      if (ranks.progress()) ranks.progress()("refits", resample, resampling.resamples);
    }
  describe_refits(std::move(survivals), run);
  run.add_group("doubt").set("paths", resampling.paths);
  run.add_group("doubt").set("digest", digest.hex());
}

}  // namespace granary::batch

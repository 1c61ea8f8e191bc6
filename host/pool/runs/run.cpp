#include "host/pool/runs/run.hpp"

#include <cmath>

#include "granary/run.hpp"
#include "host/base/core/files.hpp"
#include "host/base/results/stored_notes.hpp"
#include "host/pool/runs/job.hpp"
#include "host/pool/simulation/last_year.hpp"
#include "host/pool/study/read.hpp"

namespace granary {

Result pool::run_study(const Study& study, Machine& machine, Notes& notes, const Progress& progress) {
  const Prepared prepared = prepare(parse_study(to_toml(study), "to_toml(study)"), machine, notes, progress);
  batch::Job job(prepared);
  Cluster alone;
  batch::finish(job, machine, alone, {.progress = progress});
  batch::note_precision(job, notes);
  return describe_run(job.run, machine.device(), notes);
}

RunSummary run(const Study& study, const Compute& compute, const std::filesystem::path& result_file) {
  if (!result_file.empty()) check_writable(result_file);
  Notes notes;
  Machine machine(compute, notes);
  Result result = pool::run_study(study, machine, notes);
  result.set("device", machine.name());
  store_notes(notes.all(), result);
  if (!result_file.empty()) write_result(result_file, result);

  RunSummary summary{result.text("digest"), machine.name(), result.count("draws")};
  for (const std::string& name : result.values<std::string>("model")) {
    const std::size_t m = summary.models.size();
    const pool::LastYear model(result, m);
    summary.models.push_back({name, model["initial_surplus"], model["survival"], model["survival_se"],
                              model["surplus_mean"], model.percentile(5).value, model.percentile(95).value,
                              std::isnan(model["deficit_mean"]) ? std::nullopt : std::optional(model["deficit_mean"]),
                              model["capital"], result.row("survival", m)});
  }
  for (const Note& note : notes.all())
    if (note.warning) summary.warnings.push_back(note.text);
  return summary;
}

}  // namespace granary

// granary::run: the command's pipeline, with the last year's figures as plain members.
#include <cmath>

#include "granary/pool.hpp"
#include "granary/run.hpp"
#include "host/base/core/files.hpp"
#include "host/base/results/result.hpp"
#include "host/pool/simulation/last_year.hpp"

namespace granary {

RunSummary run(const Study& study, const Compute& compute, const std::filesystem::path& result_file) {
  if (!result_file.empty()) check_writable(result_file);
  RunOptions options;
  options.study = study;
  static_cast<Compute&>(options) = compute;
  std::vector<std::string> warnings;
  const Result result = run_study(options, {.note = [&](const Note& note) {
                                    if (note.warning) warnings.push_back(note.text);
                                  }});
  if (!result_file.empty()) write_result(result_file, result);

  RunSummary summary{result.text("digest"), result.text("device"), result.count("draws"), {}, warnings};
  for (const std::string& name : result.values<std::string>("model")) {
    const std::size_t m = summary.models.size();
    const pool::LastYear model(result, m);
    summary.models.push_back({name, model["initial_surplus"], model["survival"], model["survival_se"],
                              model["surplus_mean"], model["surplus_p05"], model["surplus_p95"],
                              std::isnan(model["deficit_mean"]) ? std::nullopt : std::optional(model["deficit_mean"]),
                              model["capital"], result.row("survival", m)});
  }
  return summary;
}

}  // namespace granary

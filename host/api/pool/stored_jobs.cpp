#include "host/api/pool/stored_jobs.hpp"

#include "host/base/core/fail.hpp"
#include "host/pool/study/read.hpp"

namespace granary::api {

// These come before the source's options, so that --set and --paths have the last word.
void declare_preparation(OptionList& list, PrepareOptions& options, const std::string& study_help) {
  list.add("--survival-se", "SE", options.survival_se,
           "Run until every survival has this standard error; --paths is then a limit")
      .sets("simulation.survival_se")
      .assigns(fmt::format("simulation.paths={}", most_paths));
  list.add("--allocate", "MODEL", options.allocate, "Work out each member region's part in this model; may be repeated")
      .assigns("model.{}.allocate=true");
  list.add("--sample-paths", "N", options.sample_paths, "Keep this many whole paths in the result")
      .sets("simulation.sample_paths");
  declare_source(list, options, study_help);
  list.add("--write-study", "FILE.toml", options.write_study,
           "Where a history's study goes (default: beside the result, or here)");
  declare_compute(list, options);
  list.add("--batch", "N", options.batch, "Paths to a batch (default: to suit the device). It changes no result");
  declare_output(list, options);
}

std::optional<StudyFile> check_preparation(const PrepareOptions& options, const Call& call) {
  check_source(options);
  if (!options.history.empty()) return StudyFile(options.write_study, options.output, options, call);
  if (!options.write_study.empty())
    reject("--write-study: applies to a loss history, and {} is a study", file_of(options.study).string());
  return std::nullopt;
}

std::unique_ptr<batch::StoredJob> prepare_job(const Source& source, batch::Shard shard, batch::RankGroup& ranks,
                                              Notes& notes) {
  auto stored =
      std::make_unique<batch::StoredJob>(pool::prepare(source.study, ranks.machine(), notes, ranks.progress()), shard);
  if (source.derived) source.derived->store(stored->carried);
  return stored;
}

OutputOptions working_file(OutputOptions options, const std::string& needed_by) {
  if (options.output.empty()) reject("{} needs a file to write: give -o FILE.h5", needed_by);
  options.no_report = true;
  return options;
}

}  // namespace granary::api

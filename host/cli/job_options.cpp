#include "host/cli/job_options.hpp"

#include "host/base/core/fail.hpp"
#include "host/cli/compute.hpp"

namespace granary::cli {

void add_job_options(Command command, JobOptions& options, const std::string& file_help) {
  add_source_options(command, options.source, file_help);
  StudyOverrides& overrides = options.source.overrides;
  command.option("--sample-paths", "N", overrides.sample_paths, "Keep this many whole paths in the result");
  command.option("--survival-se", "SE", overrides.survival_se,
                 "Run until every survival has this standard error; --paths is then a limit");
  command.option("--allocate", "MODEL", overrides.allocate,
                 "Work out each member region's part in this model; may be repeated");
  command.option("--write-study", "FILE.toml", options.write_study,
                 "Where a history's study goes (default: beside the result, or here)");
  add_compute_options(command, options.compute);
  command.option("--batch", "N", options.compute.batch,
                 "Paths to a batch (default: to suit the device). It changes no result");
  add_output_options(command, options.output);
}

std::optional<StudyFile> check_job_options(const JobOptions& options) {
  options.source.check();
  if (options.source.from_history()) return StudyFile(options.write_study, options.output.file, options.source);
  if (!options.write_study.empty())
    reject("--write-study: applies to a loss history, and {} is a study", options.source.file.string());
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
  if (options.file.empty()) reject("{} needs a file to write: give -o FILE.h5", needed_by);
  options.no_report = true;
  return options;
}

}  // namespace granary::cli

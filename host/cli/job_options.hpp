#pragma once

#include "host/cli/output.hpp"
#include "host/cli/study_source.hpp"
#include "host/pool/runs/rank_group.hpp"

/// What `run` and `prepare` share.
namespace granary::cli {

struct JobOptions {
  SourceOptions source;
  std::filesystem::path write_study;
  Compute compute;
  OutputOptions output;
};

void add_job_options(Command command, JobOptions& options, const std::string& file_help);

/// Checks the options against each other. Gives the place of a derived study, if there will be one.
std::optional<StudyFile> check_job_options(const JobOptions& options);

/// Prepares a study, with a history's fits and split to be carried into the result.
std::unique_ptr<batch::StoredJob> prepare_job(const Source& source, batch::Shard shard, batch::RankGroup& ranks,
                                              Notes& notes);

/// The options for a file that is no result, and so has no report. Throws InputError if -o is missing.
OutputOptions working_file(OutputOptions options, const std::string& needed_by);

}  // namespace granary::cli

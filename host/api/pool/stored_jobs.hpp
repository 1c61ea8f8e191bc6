#pragma once

#include "granary/pool.hpp"
#include "host/api/pool/ranks.hpp"
#include "host/api/pool/source.hpp"
#include "host/api/pool/study_file.hpp"

/// What `run` and `prepare` share.
namespace granary::api {

void declare_preparation(OptionList& list, PrepareOptions& options, const std::string& study_help);

/// Checks the options against each other. Gives the place of a derived study, if there will be one.
std::optional<StudyFile> check_preparation(const PrepareOptions& options, const Call& call);

/// Prepares a study, with a history's fits and split to be carried into the result.
std::unique_ptr<batch::StoredJob> prepare_job(const Source& source, batch::Shard shard, batch::RankGroup& ranks,
                                              Notes& notes);

/// The options for a file that is no result, and so has no report. Throws InputError if there is no output.
OutputOptions working_file(OutputOptions options, const std::string& needed_by);

}  // namespace granary::api

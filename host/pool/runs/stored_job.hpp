#pragma once

#include "host/pool/runs/job.hpp"

/// Prepared files, checkpoints and shards are one layout: a prepared study, and the tallies so far.
namespace granary::batch {

/// A job with the study that it refers to, and with what is to be carried into its result.
struct StoredJob {
  StoredJob(pool::Prepared study, Shard shard) : prepared(std::move(study)), job(prepared, shard) {}
  StoredJob(const StoredJob&) = delete;
  StoredJob& operator=(const StoredJob&) = delete;

  pool::Prepared prepared;
  RunState job;
  Result carried;  ///< Groups such as a history's fits.
};

/// `kind` is "prepared", "checkpoint" or "shard".
Result store_job(const StoredJob& stored, const std::string& kind);
/// The same without the tallies' bins and the carried groups: what another process needs to take part.
Result store_job_outline(const StoredJob& stored, const std::string& kind);
std::unique_ptr<StoredJob> load_job(const Result& from);

/// Reads a file whose checksum is whole and whose kind is as given. Throws InputError otherwise.
Result read_job_file(const std::filesystem::path& file, const std::string& kind);
/// The same for a file that the call goes on to replace.
Result read_checkpoint(const std::filesystem::path& file, const std::string& kind);

/// Throws InputError, naming the first difference, unless the file holds this study.
void require_study(const Result& stored, const std::filesystem::path& file, const std::string& study,
                   const std::string& other);

/// Adds up a whole set of shards. Refuses missing, repeated and foreign ones by name.
std::unique_ptr<StoredJob> add_up_shards(const std::vector<std::filesystem::path>& files, Notes& notes);

}  // namespace granary::batch

#include "host/pool/runs/stored_job.hpp"

#include <algorithm>
#include <map>

#include "host/base/core/fail.hpp"
#include "host/base/core/files.hpp"
#include "host/base/core/words.hpp"
#include "host/base/results/stored_notes.hpp"

namespace granary::batch {
namespace {

std::string case_group(std::size_t index) { return fmt::format("case_{}", index + 1); }

void store_bins(const Tally& tally, Result& group) {
  std::vector<u32> occupied;
  std::vector<u64> counts;
  std::vector<u64> sums;
  for (u32 i = 0; i < tally.bins.size(); ++i) {
    if (tally.bins[i] == Bin{}) continue;
    occupied.push_back(i);
    counts.push_back(tally.bins[i].count);
    sums.push_back(tally.bins[i].sum);
  }
  group.add_dimension("bin", std::move(occupied), "the occupied bins");
  group.add("count", {"bin"}, std::move(counts));
  group.add("sum", {"bin"}, std::move(sums));
}

void add_stored_tallies(const Result& from, RunState& job) {
  for (std::size_t index = 0; index < job.targets.size(); ++index) {
    const Result& group = from.group("tallies").group(case_group(index));
    Tally& tally = job.run.tallies[index];
    tally.paths += group.count("paths");
    job.targets[index] = group.count("target");
    if (group.count("bins") != tally.bins.size()) reject("the stored tallies do not fit the stored study");
    if (!group.has("bin")) continue;
    const auto& counts = group.values<u64>("count");
    const auto& sums = group.values<u64>("sum");
    for (std::size_t i = 0; const u32 bin : group.values<u32>("bin")) {
      tally.bins.at(bin).count += counts[i];
      tally.bins[bin].sum += sums[i++];
    }
  }
}

void require_whole_set(const std::map<u64, std::filesystem::path>& seen, u64 count) {
  std::vector<std::string> missing;
  for (u64 index = 1; index <= count; ++index)
    if (!seen.contains(index))
      missing.push_back(Shard{index, count}.name() + (index == count ? fmt::format(" (or 0/{})", count) : ""));
  if (!missing.empty()) reject("these shards are missing: {}", join(missing, 50));
}

Result parse_job_file(std::string bytes, const std::filesystem::path& file, const std::string& kind) {
  Result result = parse_result(std::move(bytes), file, Seal::required);
  if (result.text("kind") != kind)
    reject("{}: this is a {} file, where a {} file belongs", file.string(), result.text("kind"), kind);
  return result;
}

}  // namespace

Result store_job_outline(const StoredJob& stored, const std::string& kind) {
  Result result(kind);
  pool::store_prepared(stored.prepared, result);
  result.set("shard", stored.job.shard.name());
  result.set("tables_digest", pool::tables_digest(result));
  for (std::size_t index = 0; index < stored.job.targets.size(); ++index) {
    Result& group = result.add_group("tallies").add_group(case_group(index));
    group.set("paths", stored.job.run.tallies[index].paths);
    group.set("target", stored.job.targets[index]);
    group.set("bins", u64{stored.job.run.tallies[index].bins.size()});
  }
  return result;
}

Result store_job(const StoredJob& stored, const std::string& kind) {
  Result result = store_job_outline(stored, kind);
  result.add_group("carried").add_groups_of(stored.carried);
  for (std::size_t index = 0; index < stored.job.targets.size(); ++index)
    if (const Tally& tally = stored.job.run.tallies[index]; tally.paths > 0)
      store_bins(tally, result.add_group("tallies").add_group(case_group(index)));
  return result;
}

std::unique_ptr<StoredJob> load_job(const Result& from) {
  auto stored = std::make_unique<StoredJob>(pool::load_prepared(from), Shard::parse(from.text("shard")));
  if (from.has("carried")) stored->carried.add_groups_of(from.group("carried"));
  add_stored_tallies(from, stored->job);
  return stored;
}

Result read_job_file(const std::filesystem::path& file, const std::string& kind) {
  return parse_job_file(read_bytes(file), file, kind);
}

Result read_checkpoint(const std::filesystem::path& file, const std::string& kind) {
  return parse_job_file(read_output(file), file, kind);
}

void require_study(const Result& stored, const std::filesystem::path& file, const std::string& study,
                   const std::string& other) {
  if (stored.text("study") == study) return;
  const std::vector<std::string> theirs = split(stored.text("study") + "(nothing more)", '\n');
  const std::vector<std::string> ours = split(study + "(nothing more)", '\n');
  const auto [there, here] = std::ranges::mismatch(theirs, ours);
  reject("{}: this {} belongs to another study: it has '{}' where {} has '{}'. It is left as it is", file.string(),
         stored.text("kind"), there != theirs.end() ? there->substr(0, 80) : "", other,
         here != ours.end() ? here->substr(0, 80) : "");
}

std::unique_ptr<StoredJob> add_up_shards(const std::vector<std::filesystem::path>& files, Notes& notes) {
  const Result first = read_job_file(files.front(), "shard");
  const std::string first_name = files.front().string();
  std::unique_ptr<StoredJob> merged = load_job(first);
  const u64 count = merged->job.shard.count;
  std::map<u64, std::filesystem::path> seen{{merged->job.shard.index, files.front()}};
  for (const std::filesystem::path& file : std::span(files).subspan(1)) {
    const Result next = read_job_file(file, "shard");
    const Shard shard = Shard::parse(next.text("shard"));
    require_study(next, file, first.text("study"), first_name);
    if (shard.count != count)
      reject("{}: this is shard {}, and {} is one of {}", file.string(), shard.name(), first_name, count);
    if (next.text("tables_digest") != first.text("tables_digest"))
      reject(
          "{}: this shard has other tables or prices than {}, as unlike nodes can give; run every shard from one file "
          "made by granary prepare",
          file.string(), first_name);
    if (const auto [earlier, added] = seen.emplace(shard.index, file); !added)
      reject("{}: shard {} is repeated; {} holds it too", file.string(), shard.name(), earlier->second.string());
    add_stored_tallies(next, merged->job);
  }
  require_whole_set(seen, count);
  for (const Note& note : stored_notes(first)) notes.add(note);
  merged->job.shard = {};
  return merged;
}

}  // namespace granary::batch

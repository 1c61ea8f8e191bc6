#include "granary/pool.hpp"
#include "host/api/command.hpp"
#include "host/api/pool/run_summary.hpp"
#include "host/pool/first_year/submission.hpp"
#include "host/pool/runs/stored_job.hpp"

namespace granary::api {
namespace {

void declare_merge(OptionList& list, MergeOptions& options) {
  list.add("shards", "SHARD.h5", options.shards, "Every shard, once, in any order").required();
  declare_output(list, options);
}

Result perform_merge(const MergeOptions& options, Call& call) {
  call.expect_output(options);
  const auto merged = batch::add_up_shards(options.shards, call.notes());
  Machine machine({.device = "cpu"}, call.notes());
  Result result = pool::describe_run(merged->job.run, machine, call.notes(), call.progress());
  result.add_groups_of(merged->carried);
  pool::add_submission_to_run(merged->prepared, machine, call.notes(), call.progress(), result);
  result.set("device", fmt::format("{} shards", options.shards.size()));
  return deliver_run(std::move(result), call);
}

}  // namespace

void add_merge(Commands& commands) {
  commands.add({"merge", "Add up the shards of a run", "granary merge shard-*.h5 -o result.h5"}, declare_merge,
               perform_merge);
}

}  // namespace granary::api

granary::Result granary::merge_shards(const MergeOptions& options, const Caller& caller) {
  return api::perform(options, caller, api::declare_merge, api::perform_merge);
}

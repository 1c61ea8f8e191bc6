#include "host/cli/compute.hpp"
#include "host/cli/run_summary.hpp"
#include "host/pool/runs/stored_job.hpp"

namespace granary::cli {
namespace {

struct MergeArguments {
  std::vector<std::filesystem::path> shards;
  OutputOptions output;
};

void merge(const MergeArguments& arguments) {
  Output output(arguments.output);
  const auto merged = batch::merge_shards(arguments.shards, output.notes());
  Machine machine({.device = "cpu"}, output.notes());
  Result result = pool::describe_run(merged->job.run, machine.device(), output.notes());
  result.add_groups_of(merged->carried);
  result.set("device", fmt::format("{} shards", arguments.shards.size()));
  deliver_run(output, result);
}

}  // namespace

void add_merge(Command program) {
  Command command = program.subcommand("merge", "Add up the shards of a run", "granary merge shard-*.h5 -o result.h5");
  MergeArguments& arguments = command.action(merge);
  command.option("shards", "SHARD.h5", arguments.shards, "Every shard, once, in any order").required();
  add_output_options(command, arguments.output);
}

}  // namespace granary::cli

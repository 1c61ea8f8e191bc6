#include "host/base/results/json.hpp"
#include "host/cli/compute.hpp"
#include "host/cli/job_options.hpp"
#include "host/cli/mpi.hpp"

namespace granary::cli {
namespace {

void prepare_file(const JobOptions& options) {
  with_ranks(options.compute, [&](batch::RankGroup& ranks) {
    Output output(working_file(options.output, "granary prepare"));
    const std::optional<StudyFile> study_file = check_job_options(options);
    const Source source = read_source(options.source, ranks.machine(), output.notes());
    Result result = batch::store_job(*prepare_job(source, {}, ranks, output.notes()), "prepared");
    if (study_file) study_file->write(source.study, output.notes());
    describe_machine(ranks.machine(), result);
    output.deliver(
        result, {{"tables_digest", result.text("tables_digest")}, {"device", result.text("device")}},
        fmt::format("Prepared. Run it with: granary run {} --shard I/N -o SHARD.h5\n", options.output.file.string()));
  });
}

}  // namespace

void add_prepare(Command program) {
  Command command =
      program.subcommand("prepare", "Fit, split, tabulate and price once, for all shards of a run to read",
                         "granary prepare configs/benchmark.toml --paths 1e9 -o prepared.h5");
  add_job_options(command, command.action(prepare_file), "The study");
}

}  // namespace granary::cli

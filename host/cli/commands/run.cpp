#include "host/batch/stored_job.hpp"
#include "host/cli/compute.hpp"
#include "host/cli/mpi.hpp"
#include "host/cli/run_summary.hpp"
#include "host/cli/study_options.hpp"
#include "host/study/read.hpp"

namespace granary::cli {
namespace {

struct RunArguments {
  std::filesystem::path study;
  StudyOverrides overrides;
  Compute compute;
  OutputOptions output;
};

void run_study(const RunArguments& arguments) {
  Output output(arguments.output);
  batch::Cluster cluster;
  Study study = read_study(load_settings(arguments.study, arguments.overrides, output.notes()), output.notes());
  const auto machine = open_machine(arguments.compute, cluster);
  batch::StoredJob stored(pool::prepare(study, *machine, output.notes()), {});
  batch::finish(stored.job, *machine, cluster, {});
  Result result = pool::describe_run(stored.job.run, machine->device(), output.notes());
  describe_machine(*machine, result);
  deliver_run(output, result);
}

}  // namespace

void add_run(Command program) {
  Command command = program.subcommand("run", "Simulate a study", "granary run configs/canada.toml -o canada.h5");
  RunArguments& arguments = command.action(run_study);
  command.option("study", "STUDY.toml", arguments.study, "The study").required();
  add_study_overrides(command, arguments.overrides);
  add_compute_options(command, arguments.compute);
  add_output_options(command, arguments.output);
}

}  // namespace granary::cli

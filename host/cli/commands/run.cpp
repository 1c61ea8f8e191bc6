#include <fstream>

#include "host/base/core/fail.hpp"
#include "host/base/core/files.hpp"
#include "host/base/core/words.hpp"
#include "host/base/results/json.hpp"
#include "host/base/results/stored_notes.hpp"
#include "host/cli/compute.hpp"
#include "host/cli/job_options.hpp"
#include "host/cli/mpi.hpp"
#include "host/cli/run_summary.hpp"
#include "host/engine/batch/signals.hpp"
#include "host/pool/runs/parameter_uncertainty.hpp"
#include "host/pool/runs/plan.hpp"
#include "host/pool/study/read.hpp"

namespace granary::cli {
namespace {

struct RunArguments : JobOptions {
  std::string shard;
  std::filesystem::path checkpoint;
  std::optional<double> checkpoint_every;
  int resamples = 0;
  std::optional<std::uint64_t> resample_paths;
  bool dry_run = false;
};

bool is_hdf5(const std::filesystem::path& file) {
  std::string start(4, ' ');
  return std::filesystem::is_regular_file(file) && std::ifstream(file, std::ios::binary).read(start.data(), 4) &&
         start == "\x89HDF";
}

void check_run_arguments(const RunArguments& arguments) {
  const auto same = [](const std::filesystem::path& a, const std::filesystem::path& b) {
    return !a.empty() && !b.empty() && weakly_canonical(absolute(a)) == weakly_canonical(absolute(b));
  };
  if (same(arguments.checkpoint, arguments.output.file) || same(arguments.source.file, arguments.output.file))
    reject("-o {}: the result needs a file of its own", arguments.output.file.string());
  if (arguments.checkpoint_every && arguments.checkpoint.empty()) reject("--checkpoint-every: needs --checkpoint FILE");
  if (arguments.resample_paths && arguments.resamples == 0) reject("--resample-paths: needs --resamples N");
  if (arguments.resamples > 0 && (!arguments.source.from_history() || !arguments.shard.empty()))
    reject("--resamples: refits a loss history, so it needs --history, and cannot go with --shard");
  if (!arguments.checkpoint.empty()) check_writable(arguments.checkpoint);
}

// The number of paths is the one thing that tables and prices do not depend on.
std::unique_ptr<batch::StoredJob> open_prepared(const RunArguments& arguments, batch::Shard shard, Notes& notes) {
  const StudyOverrides& overrides = arguments.source.overrides;
  const Result file = batch::read_job_file(arguments.source.file, "prepared");
  if (overrides.change_more_than_paths())
    reject("{}: a prepared study takes --paths and no other change; give the rest to granary prepare",
           arguments.source.file.string());
  pool::Prepared prepared = pool::load_prepared(file);
  if (overrides.paths && (*overrides.paths < 1 || *overrides.paths > most_paths))
    reject("--paths: must be from 1 to {}, not {}", most_paths, *overrides.paths);
  prepared.study.simulation.paths = overrides.paths.value_or(prepared.study.simulation.paths);
  auto stored = std::make_unique<batch::StoredJob>(std::move(prepared), shard);
  stored->carried.add_groups_of(file.group("carried"));
  for (const Note& note : stored_notes(file)) notes.add(note);
  return stored;
}

std::unique_ptr<batch::StoredJob> resume(const std::filesystem::path& checkpoint, Study study, batch::Shard shard,
                                         Notes& notes) {
  const Result file = batch::read_job_file(checkpoint, "checkpoint");
  pool::add_stand_alone_models(study);
  batch::require_study(file, checkpoint, to_toml(study), "this run");
  if (file.text("shard") != shard.name())
    reject("{}: this checkpoint is of shard {}, not {}. It is left as it is", checkpoint.string(), file.text("shard"),
           shard.name());
  std::unique_ptr<batch::StoredJob> stored = batch::load_job(file);
  for (const Note& note : stored_notes(file)) notes.add(note);
  fmt::print(stderr, "note: resuming from {}, which holds {} loss draws\n", checkpoint.string(),
             format_count(stored->job.run.draws()));
  return stored;
}

void print_plan(const batch::Plan& plan, const std::string& device, bool json) {
  const auto megabytes = [](double bytes) { return format_count(std::ceil(bytes / 1e6)) + " MB"; };
  print(json,
        {{"device", device},
         {"paths", plan.paths},
         {"draws", static_cast<u64>(std::min(plan.draws, 0x1p63))},
         {"pricing_loss_draws", plan.pricing_draws},
         {"memory_bytes", plan.host_bytes},
         {"gpu_memory_bytes", plan.gpu_bytes},
         {"output_bytes", plan.output_bytes}},
        format_table({{"Device", device},
                      {"Paths", format_count(plan.paths)},
                      {"Loss draws", format_count(plan.draws)},
                      {"Loss draws for prices", format_count(plan.pricing_draws)},
                      {"Memory, about", megabytes(plan.host_bytes)},
                      {"Memory on each GPU, about", megabytes(plan.gpu_bytes)},
                      {"Output size, about", megabytes(plan.output_bytes)}}));
}

// The first checkpoint keeps the prices, and the last lets a failed write of the result be tried again at no cost.
void finish_job(const RunArguments& arguments, batch::StoredJob& stored, batch::RankGroup& ranks, const Notes& notes) {
  batch::Controls controls{{}, arguments.checkpoint_every.value_or(300), ranks.progress()};
  if (arguments.checkpoint.empty()) return ranks.finish(stored, controls);
  controls.save = [&] {
    Result file = batch::store_job(stored, "checkpoint");
    store_notes(notes.all(), file);
    write_result(arguments.checkpoint, file);
  };
  if (!std::filesystem::exists(arguments.checkpoint)) controls.save();
  const u64 before = stored.job.run.draws();
  ranks.finish(stored, controls);
  if (stored.job.run.draws() != before) controls.save();
  batch::release_signals();
}

void deliver_shard(const batch::StoredJob& stored, Machine& machine, Output& output) {
  Result result = batch::store_job(stored, "shard");
  describe_machine(machine, result);
  const std::string name = stored.job.shard.name();
  output.deliver(result,
                 {{"shard", name},
                  {"draws", stored.job.run.draws()},
                  {"device", machine.name()},
                  {"tables_digest", result.text("tables_digest")}},
                 fmt::format("Shard {} is done: {} loss draws on {}.\n", name, format_count(stored.job.run.draws()),
                             machine.name()));
}

batch::Resampling resampling_of(const RunArguments& arguments, const history::Derivation& derivation) {
  const auto refit = [&](std::span<const std::size_t> years) {
    Notes repeated;
    return arguments.source.overridden(derivation.resampled(years), repeated);
  };
  return {derivation.year_count(), refit, arguments.resamples,
          arguments.resample_paths.value_or(batch::Resampling().paths)};
}

void lead_run(const RunArguments& arguments, batch::RankGroup& ranks) {
  const bool sharded = !arguments.shard.empty();
  const batch::Shard shard = sharded ? batch::Shard::parse(arguments.shard) : batch::Shard{};
  Output output(sharded && !arguments.dry_run ? working_file(arguments.output, "--shard") : arguments.output);
  Notes& notes = output.notes();
  const std::optional<StudyFile> study_file = check_job_options(arguments);
  check_run_arguments(arguments);

  std::unique_ptr<batch::StoredJob> stored;
  if (is_hdf5(arguments.source.file)) stored = open_prepared(arguments, shard, notes);
  const Source source = stored ? Source{stored->prepared.study} : read_source(arguments.source, ranks.machine(), notes);
  if (arguments.dry_run)
    return print_plan(batch::plan_run(source.study, shard, ranks.machine(), notes), ranks.machine().name(),
                      arguments.output.json);
  if (std::filesystem::exists(arguments.checkpoint)) stored = resume(arguments.checkpoint, source.study, shard, notes);
  if (!stored) stored = prepare_job(source, shard, ranks, notes);
  const std::filesystem::path written = study_file ? study_file->write(source.study, notes) : "";

  finish_job(arguments, *stored, ranks, notes);
  if (sharded) return deliver_shard(*stored, ranks.machine(), output);
  batch::note_precision(stored->job, notes);
  Result result = pool::describe_run(stored->job.run, ranks.machine().device(), notes);
  result.add_groups_of(stored->carried);
  if (arguments.resamples > 0)
    batch::add_parameter_uncertainty(stored->prepared, resampling_of(arguments, source.derived->derivation), ranks,
                                     result);
  describe_machine(ranks.machine(), result);
  result.set("ranks", std::int64_t{ranks.size()});
  if (study_file) result.set("study_file", written.string());
  deliver_run(output, result);
}

void run_study(const RunArguments& arguments) {
  if (!arguments.checkpoint.empty()) batch::catch_signals();
  with_ranks(arguments.compute, [&](batch::RankGroup& ranks) { lead_run(arguments, ranks); });
}

}  // namespace

void add_run(Command program) {
  Command command =
      program.subcommand("run", "Simulate a study, or the nine models on a loss history",
                         "granary run configs/canada.toml -o canada.h5\n  granary run --history losses.csv -o pool.h5");
  RunArguments& arguments = command.action(run_study);
  add_job_options(command, arguments, "The study, or a file from granary prepare");
  command.option("--shard", "I/N", arguments.shard, "Run one of N parts of the paths, for granary merge");
  command.option("--checkpoint", "FILE", arguments.checkpoint, "Save progress here, and resume from it if it exists");
  command
      .option("--checkpoint-every", "SECONDS", arguments.checkpoint_every,
              "The time between checkpoints (default: 300)")
      .within(non_negative);
  command
      .option("--resamples", "N", arguments.resamples,
              "Refit N resamples of the history's years, for an interval on survival")
      .within({0, 1e5, false, false});
  command.option("--resample-paths", "N", arguments.resample_paths, "Paths for each refit (default: 5,000)")
      .within({1, 1e12, false, false});
  command.flag("--dry-run", arguments.dry_run, "Print the draws, memory and output size, and stop");
}

}  // namespace granary::cli

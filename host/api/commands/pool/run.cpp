#include <fstream>

#include "host/api/command.hpp"
#include "host/api/pool/run_summary.hpp"
#include "host/api/pool/stored_jobs.hpp"
#include "host/base/core/fail.hpp"
#include "host/base/core/files.hpp"
#include "host/base/core/words.hpp"
#include "host/base/results/json.hpp"
#include "host/base/results/stored_notes.hpp"
#include "host/pool/first_year/submission.hpp"
#include "host/pool/runs/parameter_uncertainty.hpp"
#include "host/pool/runs/plan.hpp"
#include "host/pool/study/read.hpp"

namespace granary::api {
namespace {

void declare_run(OptionList& list, RunOptions& options) {
  declare_preparation(list, options, "The study, or a file from granary prepare");
  list.add("--shard", "I/N", options.shard, "Run one of N parts of the paths, for granary merge");
  list.add("--checkpoint", "FILE", options.checkpoint, "Save progress here, and resume from it if it exists")
      .saves_on_interrupt();
  list.add("--checkpoint-every", "SECONDS", options.checkpoint_every, "The time between checkpoints (default: 300)")
      .within(non_negative);
  list.add("--resamples", "N", options.resamples,
           "Refit N resamples of the history's years, for an interval on survival")
      .within({0, 1e5, false, false});
  list.add("--resample-paths", "N", options.resample_paths, "Paths for each refit (default: 5,000)")
      .within({1, 1e12, false, false});
  list.flag("--dry-run", options.dry_run, "Print the draws, memory and output size, and stop");
}

bool is_hdf5(const std::filesystem::path& file) {
  std::string start(4, ' ');
  return std::filesystem::is_regular_file(file) && std::ifstream(file, std::ios::binary).read(start.data(), 4) &&
         start == "\x89HDF";
}

void check_run_options(const RunOptions& options) {
  if (options.checkpoint_every && options.checkpoint.empty()) reject("--checkpoint-every: needs --checkpoint FILE");
  if (options.resample_paths && options.resamples == 0) reject("--resample-paths: needs --resamples N");
  if (options.resamples > 0 && (options.history.empty() || !options.shard.empty()))
    reject("--resamples: refits a loss history, so it needs --history, and cannot go with --shard");
  if (!options.checkpoint.empty()) check_writable(options.checkpoint);
}

// The number of paths is the one thing that tables and prices do not depend on.
std::unique_ptr<batch::StoredJob> open_prepared(const RunOptions& options, batch::Shard shard, Notes& notes) {
  const Result file = batch::read_job_file(file_of(options.study), "prepared");
  if (!options.set.empty() || options.seed || options.sample_paths || options.survival_se || !options.allocate.empty())
    reject("{}: a prepared study takes --paths and no other change; give the rest to granary prepare",
           file_of(options.study).string());
  pool::Prepared prepared = pool::load_prepared(file);
  if (options.paths && (*options.paths < 1 || *options.paths > most_paths))
    reject("--paths: must be from 1 to {}, not {}", most_paths, *options.paths);
  prepared.study.simulation.paths = options.paths.value_or(prepared.study.simulation.paths);
  auto stored = std::make_unique<batch::StoredJob>(std::move(prepared), shard);
  stored->carried.add_groups_of(file.group("carried"));
  for (const Note& note : stored_notes(file)) notes.add(note);
  return stored;
}

std::unique_ptr<batch::StoredJob> resume(const std::filesystem::path& checkpoint, Study study, batch::Shard shard,
                                         Call& call) {
  const Result file = batch::read_checkpoint(checkpoint, "checkpoint");
  pool::add_stand_alone_models(study);
  batch::require_study(file, checkpoint, to_toml(study), "this run");
  if (file.text("shard") != shard.name())
    reject("{}: this checkpoint is of shard {}, not {}. It is left as it is", checkpoint.string(), file.text("shard"),
           shard.name());
  std::unique_ptr<batch::StoredJob> stored = batch::load_job(file);
  for (const Note& note : stored_notes(file)) call.notes().add(note);
  call.tell({false, fmt::format("resuming from {}, which holds {} loss draws", checkpoint.string(),
                                format_count(stored->job.run.draws()))});
  return stored;
}

Result describe_plan(const batch::Plan& plan, const std::string& device) {
  Result result("plan");
  Json summary{{"device", device}};
  result.set("device", device);
  const auto add = [&](const char* name, auto value) {
    result.set(name, value);
    summary[name] = value;
  };
  add("paths", plan.paths);
  add("draws", static_cast<u64>(std::min(plan.draws, 0x1p63)));
  add("pricing_loss_draws", plan.pricing_draws);
  add("memory_bytes", plan.host_bytes);
  add("gpu_memory_bytes", plan.gpu_bytes);
  add("output_bytes", plan.output_bytes);
  set_summary(result, summary);
  return result;
}

// The first checkpoint keeps the prices, and the last lets a failed write of the result be tried again at no cost.
void finish_job(const RunOptions& options, batch::StoredJob& stored, batch::RankGroup& ranks, const Notes& notes) {
  batch::Controls controls{.progress = ranks.progress()};
  if (options.checkpoint.empty()) return ranks.finish(stored, controls);
  controls.seconds_between_saves = options.checkpoint_every.value_or(controls.seconds_between_saves);
  controls.save = [&] {
    Result file = batch::store_job(stored, "checkpoint");
    store_notes(notes.all(), file);
    write_result(options.checkpoint, file);
  };
  if (!std::filesystem::exists(options.checkpoint)) controls.save();
  const u64 before = stored.job.run.draws();
  ranks.finish(stored, controls);
  if (stored.job.run.draws() != before) controls.save();
}

Result deliver_shard(const batch::StoredJob& stored, Machine& machine, Call& call) {
  Result result = batch::store_job(stored, "shard");
  describe_machine(machine, result);
  result.set("draws", stored.job.run.draws());
  Json summary{{"shard", stored.job.shard.name()},
               {"draws", stored.job.run.draws()},
               {"device", machine.name()},
               {"tables_digest", result.text("tables_digest")}};
  return call.deliver(std::move(result), std::move(summary));
}

batch::Resampling resampling_of(const RunOptions& options, const history::Derivation& derivation, const Call& call) {
  const auto refit = [&](std::span<const std::size_t> years) {
    Notes repeated;
    return overridden(derivation.resampled(years), call, repeated);
  };
  return {derivation.year_count(), refit, options.resamples,
          options.resample_paths.value_or(batch::Resampling().paths)};
}

Result lead_run(const RunOptions& options, batch::RankGroup& ranks, Call& call) {
  const bool sharded = !options.shard.empty();
  const batch::Shard shard = sharded ? batch::Shard::parse(options.shard) : batch::Shard{};
  call.expect_output(sharded && !options.dry_run ? working_file(options, "--shard") : OutputOptions(options));
  Notes& notes = call.notes();
  Machine& machine = ranks.machine();
  const std::optional<StudyFile> study_file = check_preparation(options, call);
  check_run_options(options);

  call.defer_interrupts(!options.checkpoint.empty());
  std::unique_ptr<batch::StoredJob> stored;
  if (is_hdf5(file_of(options.study))) stored = open_prepared(options, shard, notes);
  const Source source = stored ? Source{stored->prepared.study} : read_source(options, machine, call);
  if (options.dry_run) return describe_plan(batch::plan_run(source.study, shard, machine, notes), machine.name());
  if (std::filesystem::exists(options.checkpoint)) stored = resume(options.checkpoint, source.study, shard, call);
  if (!stored) stored = prepare_job(source, shard, ranks, notes);
  const std::filesystem::path written = study_file ? study_file->write(source.study, notes) : "";
  finish_job(options, *stored, ranks, notes);
  call.defer_interrupts(false);

  if (sharded) return deliver_shard(*stored, machine, call);
  batch::note_precision(stored->job, notes);
  Result result = pool::describe_run(stored->job.run, machine, notes, call.progress());
  result.add_groups_of(stored->carried);
  pool::add_submission_to_run(stored->prepared, machine, notes, call.progress(), result);
  if (options.resamples > 0)
    batch::add_parameter_uncertainty(stored->prepared, resampling_of(options, source.derived->derivation, call), ranks,
                                     result);
  describe_machine(machine, result);
  result.set("ranks", std::int64_t{ranks.size()});
  if (!written.empty()) result.set("study_file", written.string());
  return deliver_run(std::move(result), call);
}

Result perform_run(const RunOptions& options, Call& call) {
  return with_ranks(options, call, [&](batch::RankGroup& ranks) { return lead_run(options, ranks, call); });
}

}  // namespace

void add_run(Commands& commands) {
  commands.add(
      {.name = "run",
       .summary = "Simulate a study, or the nine models on a loss history",
       .example = "granary run configs/canada.toml -o canada.h5\n  granary run --history losses.csv -o pool.h5",
       .uses_ranks = true},
      declare_run, perform_run);
}

}  // namespace granary::api

granary::Result granary::run_study(const RunOptions& options, const Caller& caller) {
  return api::perform(options, caller, api::declare_run, api::perform_run);
}

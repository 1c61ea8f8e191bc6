#include "host/api/command.hpp"
#include "host/api/pool/stored_jobs.hpp"
#include "host/base/results/json.hpp"

namespace granary::api {
namespace {

void declare_prepare(OptionList& list, PrepareOptions& options) { declare_preparation(list, options, "The study"); }

Result perform_prepare(const PrepareOptions& options, Call& call) {
  return with_ranks(options, call, [&](batch::RankGroup& ranks) {
    call.expect_output(working_file(options, "granary prepare"));
    const std::optional<StudyFile> study_file = check_preparation(options, call);
    const Source source = read_source(options, ranks.machine(), call);
    Result result = batch::store_job(*prepare_job(source, {}, ranks, call.notes()), "prepared");
    if (study_file) study_file->write(source.study, call.notes());
    describe_machine(ranks.machine(), result);
    result.set("output", options.output.string());
    Json summary{{"tables_digest", result.text("tables_digest")}, {"device", result.text("device")}};
    return call.deliver(std::move(result), std::move(summary));
  });
}

}  // namespace

void add_prepare(Commands& commands) {
  commands.add({.name = "prepare",
                .summary = "Fit, split, tabulate and price once, for all shards of a run to read",
                .example = "granary prepare configs/benchmark.toml --paths 1e9 -o prepared.h5",
                .uses_ranks = true},
               declare_prepare, perform_prepare);
}

}  // namespace granary::api

granary::Result granary::prepare_study(const PrepareOptions& options, const Caller& caller) {
  return api::perform(options, caller, api::declare_prepare, api::perform_prepare);
}

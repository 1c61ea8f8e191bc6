#include "host/pool/optimize/loading.hpp"
#include "granary/pool.hpp"
#include "host/api/command.hpp"
#include "host/api/pool/ranks.hpp"
#include "host/api/pool/run_summary.hpp"
#include "host/api/pool/source.hpp"
#include "host/base/results/json.hpp"

namespace granary::api {
namespace {

void declare_loading(OptionList& list, LoadingOptions& options) {
  list.add("--model", "NAME", options.model, "A model to solve for; may be repeated (default: all)");
  list.add("--survival", "P", options.survival, "The least survival (default: the study's target_survival)")
      .within(open_unit_interval);
  declare_source(list, options, "The study");
  declare_compute(list, options);
  declare_output(list, options);
}

Json loadings_json(const Result& result) {
  return {{"digest", result.text("digest")},
          {"device", result.text("device")},
          {"draws", result.count("draws")},
          {"target_survival", result.number("target_survival")},
          {"models", named_models_json(result)}};
}

Result lead_loading(const LoadingOptions& options, batch::RankGroup& ranks, Call& call) {
  call.expect_output(options);
  check_source(options);
  Study study = read_source(options, ranks.machine(), call).study;
  study.simulation.target_survival = options.survival.value_or(study.simulation.target_survival);
  Result result = optimize::least_loadings(study, options.model, ranks, call.notes());
  describe_machine(ranks.machine(), result);
  Json summary = loadings_json(result);
  return call.deliver(std::move(result), std::move(summary));
}

Result perform_loading(const LoadingOptions& options, Call& call) {
  return with_ranks(options, call, [&](batch::RankGroup& ranks) { return lead_loading(options, ranks, call); });
}

}  // namespace

void add_loading(Commands& commands) {
  commands.add({.name = "loading",
                .summary = "Find the least loading that meets a target survival",
                .example = "granary loading configs/provincial.toml --survival 0.9 --paths 1e5",
                .uses_ranks = true},
               declare_loading, perform_loading);
}

}  // namespace granary::api

granary::Result granary::solve_loading(const LoadingOptions& options, const Caller& caller) {
  return api::perform(options, caller, api::declare_loading, api::perform_loading);
}

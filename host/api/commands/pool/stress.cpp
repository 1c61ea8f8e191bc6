#include "host/pool/stress/stress.hpp"
#include "granary/pool.hpp"
#include "host/api/command.hpp"
#include "host/api/pool/ranks.hpp"
#include "host/api/pool/run_summary.hpp"
#include "host/api/pool/source.hpp"
#include "host/base/core/fail.hpp"
#include "host/base/core/files.hpp"
#include "host/base/results/json.hpp"

namespace granary::api {
namespace {

void declare_stress(OptionList& list, StressOptions& options) {
  list.add("study", "STUDY.toml", options.study, "The base case, which may have a [stress] table").required();
  list.add("--grid", "TABLE.KEY=VALUE,...", options.grid, "An axis of the grid; may be repeated");
  list.add("--scenario", "NAME:TABLE.KEY=VALUE;...", options.scenario, "A named scenario; may be repeated");
  list.flag("--hold-premiums", options.hold_premiums, "Keep the base case's attachments and prices");
  declare_overrides(list, options);
  list.add("--checkpoint", "FILE", options.checkpoint,
           "Keep finished scenarios here (default: beside the result, until the end)");
  list.add("--checkpoint-every", "SECONDS", options.checkpoint_every, "The time between checkpoints (default: 10)")
      .within(non_negative);
  declare_compute(list, options);
  declare_output(list, options);
}

Json cells_json(const stress::Design& design, const Result& result) {
  const auto& models = result.values<std::string>("model");
  Json cells = Json::array();
  for (std::size_t index = 0; index < design.size(); ++index) {
    Json& cell = cells.emplace_back(Json{{"name", design.scenario_of(index).name},
                                         {"settings", Json::object()},
                                         {"premiums_held", result.values<std::int64_t>("premiums_held")[index] != 0},
                                         {"digest", result.values<std::string>("cell_digest")[index]}});
    for (const std::string& assignment : design.assignments(index)) {
      const std::string value = assignment.substr(assignment.find('=') + 1);
      cell["settings"][assignment.substr(0, assignment.find('='))] =
          Json::accept(value) ? Json::parse(value) : Json(value);
    }
    for (std::size_t m = 0; m < models.size(); ++m) {
      Json& model = cell["models"].emplace_back(Json{{"name", models[m]}});
      for (const Array& array : result.arrays())
        if (!array.is_dimension() && array.dimensions.back() == "model")
          model[array.name] = result.values<double>(array.name)[index * models.size() + m];
    }
  }
  return cells;
}

Json stress_json(const stress::Design& design, const Result& result) {
  return {{"digest", result.text("digest")},
          {"device", result.text("device")},
          {"draws", result.count("draws")},
          {"base", named_models_json(result.group("base"))},
          {"scenarios", cells_json(design, result)}};
}

Result lead_stress(const StressOptions& options, batch::RankGroup& ranks, Call& call) {
  call.expect_output(options);
  stress::Design design(study_settings(options.study, call));
  for (const std::string& text : options.scenario) design.add_scenario(text);
  for (const std::string& text : options.grid) design.add_axis(text);
  if (options.hold_premiums) design.hold_premiums();
  const bool temporary = options.checkpoint.empty() && !options.output.empty();
  const std::filesystem::path checkpoint =
      temporary ? std::filesystem::path(options.output).replace_extension(".unfinished.h5") : options.checkpoint;
  if (!checkpoint.empty()) check_writable(checkpoint);
  if (options.checkpoint_every && checkpoint.empty())
    reject("--checkpoint-every: needs --checkpoint FILE or -o FILE.h5");
  const stress::Saving saving{checkpoint, options.checkpoint_every.value_or(stress::Saving().seconds_between),
                              !temporary};

  Result result = stress::run_stress(design, ranks, saving, call.notes());
  describe_machine(ranks.machine(), result);
  Json summary = stress_json(design, result);
  result = call.deliver(std::move(result), std::move(summary));
  if (temporary) std::filesystem::remove(checkpoint);
  return result;
}

Result perform_stress(const StressOptions& options, Call& call) {
  return with_ranks(options, call, [&](batch::RankGroup& ranks) { return lead_stress(options, ranks, call); });
}

}  // namespace

void add_stress(Commands& commands) {
  commands.add(
      {.name = "stress",
       .summary = "Run scenarios and grids on common random numbers",
       .example = "granary stress configs/benchmark.toml --grid simulation.severity_multiplier=1,1.2 --hold-premiums",
       .uses_ranks = true},
      declare_stress, perform_stress);
}

}  // namespace granary::api

granary::Result granary::stress_study(const StressOptions& options, const Caller& caller) {
  return api::perform(options, caller, api::declare_stress, api::perform_stress);
}

#include "host/pool/stress/stress.hpp"

#include "host/base/core/fail.hpp"
#include "host/base/core/files.hpp"
#include "host/base/core/words.hpp"
#include "host/base/results/json.hpp"
#include "host/cli/compute.hpp"
#include "host/cli/mpi.hpp"
#include "host/cli/run_summary.hpp"
#include "host/cli/study_options.hpp"
#include "host/engine/batch/signals.hpp"

namespace granary::cli {
namespace {

struct StressArguments {
  std::filesystem::path study;
  StudyOverrides overrides;
  std::vector<std::string> grid;
  std::vector<std::string> scenarios;
  bool hold_premiums = false;
  std::filesystem::path checkpoint;
  Compute compute;
  OutputOptions output;
};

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
      for (const std::string& name : stress::figure_names())
        model[name] = result.values<double>(name)[index * models.size() + m];
    }
  }
  return cells;
}

std::string stress_text(const stress::Design& design, const Result& result, double seconds) {
  const auto& models = result.values<std::string>("model");
  std::vector<std::vector<std::string>> rows{
      {"Model", "Scenario", "Prices", "Survival", "Change", "Mean surplus", "Deficit", "Capital"}};
  for (std::size_t m = 0; m < models.size(); ++m)
    for (std::size_t index = 0; index < design.size(); ++index) {
      const auto at = [&](const char* name) { return result.values<double>(name)[index * models.size() + m]; };
      std::vector<std::string> label = design.assignments(index);
      label.erase(label.begin(), label.end() - std::ssize(design.axes()));
      if (design.scenarios().size() > 1) label.insert(label.begin(), design.scenario_of(index).name);
      rows.push_back({models[m], join(label), result.values<std::int64_t>("premiums_held")[index] != 0 ? "held" : "own",
                      format_share({at("survival"), at("survival_se")}),
                      format_share({at("survival_change"), at("survival_change_se")}), format_money(at("surplus_mean")),
                      format_money(at("deficit_mean")), format_money(at("capital"))});
    }
  return format_table(rows, 3) + fmt::format(
                                     "\nChanges are from the study as it stands, on the same draws.\n{} loss draws on "
                                     "{} in {:.2f} s. Digest {}\n",
                                     format_count(result.count("draws")), result.text("device"), seconds,
                                     result.text("digest"));
}

void lead_stress(const StressArguments& arguments, batch::RankGroup& ranks) {
  Output output(arguments.output);
  stress::Design design(load_settings(arguments.study, arguments.overrides, output.notes()));
  for (const std::string& text : arguments.scenarios) design.add_scenario(text);
  for (const std::string& text : arguments.grid) design.add_axis(text);
  if (arguments.hold_premiums) design.hold_premiums();
  const bool temporary = arguments.checkpoint.empty() && !arguments.output.file.empty();
  const std::filesystem::path checkpoint =
      temporary ? std::filesystem::path(arguments.output.file).replace_extension(".unfinished.h5")
                : arguments.checkpoint;
  if (!checkpoint.empty() && checkpoint == arguments.output.file)
    reject("--checkpoint {}: the result needs a file of its own", checkpoint.string());
  if (!checkpoint.empty()) check_writable(checkpoint);

  Result result = stress::run_stress(design, ranks, checkpoint, output.notes());
  describe_machine(ranks.machine(), result);
  Json base = json_rows(result.group("base"), "model");
  for (Json& model : base) model["name"] = model["model"], model.erase("model");
  output.deliver(result,
                 {{"digest", result.text("digest")},
                  {"device", result.text("device")},
                  {"draws", result.count("draws")},
                  {"base", base},
                  {"scenarios", cells_json(design, result)}},
                 stress_text(design, result, output.seconds()));
  if (temporary) std::filesystem::remove(checkpoint);
}

void stress_study(const StressArguments& arguments) {
  batch::release_signals();  // Each scenario is saved as it ends, so a scheduler's warning needs no answer.
  with_ranks(arguments.compute, [&](batch::RankGroup& ranks) { lead_stress(arguments, ranks); });
}

}  // namespace

void add_stress(Command program) {
  Command command = program.subcommand(
      "stress", "Run scenarios and grids on common random numbers",
      "granary stress configs/benchmark.toml --grid simulation.severity_multiplier=1,1.2 --hold-premiums");
  StressArguments& arguments = command.action(stress_study);
  command.option("study", "STUDY.toml", arguments.study, "The base case, which may have a [stress] table").required();
  command.option("--grid", "TABLE.KEY=VALUE,...", arguments.grid, "An axis of the grid; may be repeated");
  command.option("--scenario", "NAME:TABLE.KEY=VALUE;...", arguments.scenarios, "A named scenario; may be repeated");
  command.flag("--hold-premiums", arguments.hold_premiums, "Keep the base case's attachments and prices");
  add_study_overrides(command, arguments.overrides);
  command.option("--checkpoint", "FILE", arguments.checkpoint,
                 "Keep finished scenarios here (default: beside the result, until the end)");
  add_compute_options(command, arguments.compute);
  add_output_options(command, arguments.output);
}

}  // namespace granary::cli

#include "host/base/core/fail.hpp"
#include "host/base/core/files.hpp"
#include "host/base/core/words.hpp"
#include "host/base/results/json.hpp"
#include "host/cli/compute.hpp"
#include "host/cli/mpi.hpp"
#include "host/cli/run_summary.hpp"
#include "host/cli/study_source.hpp"
#include "host/pool/optimize/search.hpp"
#include "host/pool/study/names.hpp"

namespace granary::cli {
namespace {

constexpr std::uint64_t search_paths = 50'000;

struct OptimizeArguments {
  SourceOptions source;
  std::string model;
  std::string subject;
  std::optional<double> brokerage;
  std::optional<double> survival;
  std::string attachment;
  std::string width;
  std::string placed;
  std::vector<double> retained;
  optimize::Goal goal;
  std::filesystem::path write_study;
  Compute compute;
  OutputOptions output;
};

optimize::Candidate candidate_from(const OptimizeArguments& arguments, Study study, const std::string& model,
                                   Notes& notes) {
  if (!arguments.source.overrides.paths && study.simulation.paths > search_paths) {
    study.simulation.paths = search_paths;
    notes.inform("the search uses {} paths; --paths changes that", format_count(search_paths));
  }
  study.simulation.target_survival = arguments.survival.value_or(study.simulation.target_survival);
  const std::vector<std::string> subjects = words_for(Subject{});
  std::optional<Subject> subject;
  if (!arguments.subject.empty())
    subject = static_cast<Subject>(std::ranges::find(subjects, arguments.subject) - subjects.begin());
  return optimize::make_candidate(study, model, subject, arguments.brokerage, notes);
}

// Each retained share is a split of its own, with its own fits.
std::vector<optimize::Candidate> candidates_from(const OptimizeArguments& arguments, Machine& machine, Notes& notes) {
  const SourceOptions& source = arguments.source;
  if (!source.from_history()) {
    if (!arguments.retained.empty()) reject("--retained: needs --history, since a study has no crops to split");
    return {candidate_from(arguments, read_source(source, machine, notes).study, arguments.model, notes)};
  }
  if (!arguments.retained.empty() && source.derive.split.share) reject("give either --retained or --share, not both");
  const history::History history = history::read_history(source.history.files, source.history.read, notes);
  std::vector<optimize::Candidate> candidates;
  for (std::size_t i = 0; i < std::max<std::size_t>(arguments.retained.size(), 1); ++i) {
    DeriveFlags flags = source.derive;
    if (!arguments.retained.empty()) flags.split.share = arguments.retained[i];
    if (flags.split.file.empty()) flags.split.holdout = flags.split.holdout.value_or(0);
    const Study study = source.overridden(derive(history, flags, machine, notes).study(), notes);
    candidates.push_back(candidate_from(arguments, study, arguments.model.empty() ? "CC" : arguments.model, notes));
    candidates.back().retained_share = flags.split.share.value_or(absent);
  }
  return candidates;
}

std::vector<std::string> design_row(const std::string& label, const Json& design) {
  const auto at = [&](const char* name) { return design[name].get<double>(); };
  return {label,
          format_percent(at("retained_share"), 0),
          format_percent(at("attachment")),
          format_percent(at("width")),
          format_percent(at("placed_share"), 1),
          format_money(at("cost")),
          format_share({at("survival"), at("survival_se")}),
          format_money(at("deficit_mean")),
          format_money(at("capital"))};
}

void deliver_designs(Result& result, bool whole_frontier, Output& output) {
  Json summary{
      {"digest", result.text("digest")}, {"device", result.text("device")},          {"draws", result.count("draws")},
      {"model", result.text("model")},   {"designs", result.array("design").size()}, {"chosen", nullptr},
      {"frontier", Json::array()}};
  std::vector<std::vector<std::string>> rows{
      {"", "Retained", "Attachment", "Width", "Placed", "Net cost", "Survival", "Deficit", "Capital"}};
  for (const Json& design : json_rows(result, "design")) {
    if (design["on_frontier"] == 0) continue;
    summary["frontier"].push_back(design);
    if (whole_frontier || rows.size() == 1 || !result.has("chosen"))
      rows.push_back(design_row(rows.size() == 1 ? "Cheapest" : "Frontier", design));
  }
  if (result.has("chosen")) {
    const Json scores = json_rows(result.group("chosen"), "draws");
    summary["chosen"] = scores[1];
    summary["chosen"].erase("draws");
    summary["chosen"]["search_survival"] = scores[0]["survival"];
    rows.push_back(design_row("Chosen, in the search", scores[0]));
    rows.push_back(design_row("Chosen, on fresh draws", scores[1]));
  }
  output.deliver(
      result, summary,
      fmt::format("Covers on {} for model {}, for a survival of {}:\n\n{}\n{} designs on {} in {:.2f} s. Digest {}\n",
                  result.text("subject"), result.text("model"), format_percent(result.number("target_survival"), 1),
                  format_table(rows), format_count(result.array("design").size()), result.text("device"),
                  output.seconds(), result.text("digest")));
}

void lead_optimize(const OptimizeArguments& arguments, batch::RankGroup& ranks) {
  Output output(arguments.output);
  arguments.source.check();
  if (!arguments.write_study.empty()) check_writable(arguments.write_study);
  optimize::Goal goal = arguments.goal;
  if (!arguments.attachment.empty())
    goal.attachment = optimize::Choices::parse("--attachment", arguments.attachment, non_negative);
  if (!arguments.width.empty()) goal.width = optimize::Choices::parse("--width", arguments.width, positive_or_infinite);
  if (!arguments.placed.empty())
    goal.placed_share = optimize::Choices::parse("--placed", arguments.placed, unit_interval);
  const std::vector<optimize::Candidate> candidates = candidates_from(arguments, ranks.machine(), output.notes());
  goal.survival = candidates.front().study.simulation.target_survival;
  Result result = optimize::optimize(candidates, goal, ranks, output.notes());
  describe_machine(ranks.machine(), result);
  if (!arguments.write_study.empty() && result.has("chosen"))
    write_atomically(arguments.write_study, result.group("chosen").text("study"));
  deliver_designs(result, goal.frontier, output);
}

void optimize_cover(const OptimizeArguments& arguments) {
  with_ranks(arguments.compute, [&](batch::RankGroup& ranks) { lead_optimize(arguments, ranks); });
}

}  // namespace

void add_optimize(Command program) {
  Command command =
      program.subcommand("optimize", "Find the cheapest cover that meets a survival and deficit target",
                         "granary optimize configs/canada.toml --model 2 --survival 0.6 --write-study chosen.toml");
  OptimizeArguments& arguments = command.action(optimize_cover);
  command.option("--model", "NAME", arguments.model,
                 "The model whose cover is designed (default: the first with one; CC for a history)");
  command.option("--survival", "P", arguments.survival, "The least survival (default: the study's target_survival)")
      .within(open_unit_interval);
  command.option("--deficit", "AMOUNT", arguments.goal.deficit, "The most mean deficit at ruin").within(positive);
  command.flag("--frontier", arguments.goal.frontier,
               "Simulate the whole grid, and print the frontier of cost and survival");
  command.option("--attachment", "LOW:HIGH|A,B", arguments.attachment,
                 "Attachments to search (default: from the subject's distribution)");
  command.option("--width", "LOW:HIGH|A,B", arguments.width, "Widths to search (default: likewise)");
  command.option("--placed", "LOW:HIGH|A,B", arguments.placed,
                 "Placed shares to search (default: 0.2:1). No cover is always tried");
  command
      .option("--retained", "A,B", arguments.retained,
              "Retained shares to search, each with its own split of the history")
      .within(open_unit_interval);
  command.option("--steps", "N", arguments.goal.steps, "Points along a range in the first grid (default: 9)")
      .within({2, 100, false, false});
  command.option("--subject", "SUBJECT", arguments.subject, "The cover's subject, if not the model's")
      .choices(words_for(Subject{}));
  command.option("--brokerage", "B", arguments.brokerage, "The cover's brokerage, if not the model's")
      .within(non_negative);
  command.option("--write-study", "FILE.toml", arguments.write_study, "Write the chosen design as a study");
  add_source_options(command, arguments.source, "The study");
  add_compute_options(command, arguments.compute);
  add_output_options(command, arguments.output);
}

}  // namespace granary::cli

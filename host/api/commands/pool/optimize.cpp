#include "granary/pool.hpp"
#include "host/api/command.hpp"
#include "host/api/pool/ranks.hpp"
#include "host/api/pool/source.hpp"
#include "host/base/core/fail.hpp"
#include "host/base/core/files.hpp"
#include "host/base/core/words.hpp"
#include "host/base/results/json.hpp"
#include "host/pool/first_year/submission.hpp"
#include "host/pool/optimize/search.hpp"
#include "host/pool/study/names.hpp"

namespace granary::api {
namespace {

constexpr std::uint64_t search_paths = 50'000;

void declare_optimize(OptionList& list, OptimizeOptions& options) {
  list.add("--model", "NAME", options.model,
           "The model whose cover is designed (default: the first with one; CC for a history)");
  list.add("--survival", "P", options.survival, "The least survival (default: the study's target_survival)")
      .within(open_unit_interval);
  list.add("--deficit", "AMOUNT", options.deficit, "The most mean deficit at ruin").within(positive);
  list.flag("--frontier", options.frontier, "Simulate the whole grid, and print the frontier of cost and survival");
  list.add("--attachment", "LOW:HIGH|A,B", options.attachment,
           "Attachments to search (default: from the subject's distribution)");
  list.add("--width", "LOW:HIGH|A,B", options.width, "Widths to search (default: likewise)");
  list.add("--placed", "LOW:HIGH|A,B", options.placed,
           "Placed shares to search (default: 0.2:1). No cover is always tried");
  list.add("--retained", "A,B", options.retained, "Retained shares to search, each with its own split of the history")
      .within(open_unit_interval);
  list.add("--steps", "N", options.steps, "Points along a range in the first grid (default: 9)")
      .within({2, 100, false, false});
  list.add("--subject", "SUBJECT", options.subject, "The cover's subject, if not the model's")
      .one_of(words_for(Subject{}));
  list.add("--brokerage", "B", options.brokerage, "The cover's brokerage, if not the model's").within(non_negative);
  list.add("--sd-load", "K", options.sd_load, "Add this many deviations of its recovery to the cover's pure price")
      .within({0, 10, false, false});
  list.add("--wang", "LAMBDA", options.wang, "Take Wang's pure price for the cover").within({0, 10, false, false});
  list.add("--minimum-rate-on-line", "RATE", options.minimum_rate_on_line,
           "The least that the cover costs, over its limit")
      .within(unit_interval);
  list.add("--write-study", "FILE.toml", options.write_study, "Write the chosen design as a study");
  declare_source(list, options, "The study");
  declare_compute(list, options);
  declare_output(list, options);
}

optimize::Candidate candidate_from(const OptimizeOptions& options, Study study, const std::string& model,
                                   Notes& notes) {
  if (!options.paths && study.simulation.paths > search_paths) {
    study.simulation.paths = search_paths;
    notes.inform("the search uses {} paths; --paths changes that", format_count(search_paths));
  }
  study.simulation.target_survival = options.survival.value_or(study.simulation.target_survival);
  const std::vector<std::string> subjects = words_for(Subject{});
  std::optional<Subject> subject;
  if (options.subject) subject = static_cast<Subject>(std::ranges::find(subjects, *options.subject) - subjects.begin());
  if (options.sd_load && options.wang) reject("give either --sd-load or --wang, not both");
  return optimize::make_candidate(
      study, model, {subject, options.brokerage, options.sd_load, options.wang, options.minimum_rate_on_line}, notes);
}

// Each retained share is a split of its own, with its own fits.
std::vector<optimize::Candidate> candidates_from(const OptimizeOptions& options, Machine& machine, Call& call) {
  Notes& notes = call.notes();
  if (options.history.empty()) {
    if (!options.retained.empty()) reject("--retained: needs --history, since a study has no crops to split");
    return {candidate_from(options, read_source(options, machine, call).study, options.model, notes)};
  }
  if (!options.retained.empty() && options.share) reject("give either --retained or --share, not both");
  const history::History history = read_history(options, notes);
  std::vector<optimize::Candidate> candidates;
  for (std::size_t i = 0; i < std::max<std::size_t>(options.retained.size(), 1); ++i) {
    SplitOptions splitting(options);
    if (!options.retained.empty()) splitting.share = options.retained[i];
    if (splitting.split.empty()) splitting.holdout = splitting.holdout.value_or(0);
    const Derived derived = derive(history, options, splitting, machine, notes, options.as_if);
    const Study study = overridden(derived.study(), call, notes);
    candidates.push_back(candidate_from(options, study, options.model.empty() ? "CC" : options.model, notes));
    candidates.back().retained_share = splitting.share.value_or(absent);
    pool::warn_if_rejected(candidates.back().study, derived.derivation, machine, notes);
  }
  return candidates;
}

optimize::Goal goal_from(const OptimizeOptions& options) {
  using optimize::Choices;
  optimize::Goal goal{
      .deficit = options.deficit.value_or(absent), .frontier = options.frontier, .steps = options.steps};
  if (!options.attachment.empty()) goal.attachment = Choices::parse("--attachment", options.attachment, non_negative);
  if (!options.width.empty()) goal.width = Choices::parse("--width", options.width, positive_or_infinite);
  if (!options.placed.empty()) goal.placed_share = Choices::parse("--placed", options.placed, unit_interval);
  return goal;
}

Json designs_json(const Result& result) {
  Json summary{
      {"digest", result.text("digest")}, {"device", result.text("device")},          {"draws", result.count("draws")},
      {"model", result.text("model")},   {"designs", result.array("design").size()}, {"chosen", nullptr},
      {"frontier", Json::array()}};
  for (const Json& design : json_rows(result, "design"))
    if (design["on_frontier"] != 0) summary["frontier"].push_back(design);
  if (!result.has("chosen")) return summary;
  const Json scores = json_rows(result.group("chosen"), "draws");
  summary["chosen"] = scores[1];
  summary["chosen"].erase("draws");
  summary["chosen"]["search_survival"] = scores[0]["survival"];
  return summary;
}

Result lead_optimize(const OptimizeOptions& options, batch::RankGroup& ranks, Call& call) {
  call.expect_output(options);
  check_source(options);
  if (!options.write_study.empty()) check_writable(options.write_study);
  optimize::Goal goal = goal_from(options);
  const std::vector<optimize::Candidate> candidates = candidates_from(options, ranks.machine(), call);
  goal.survival = candidates.front().study.simulation.target_survival;
  Result result = optimize::optimize(candidates, goal, ranks, call.notes());
  describe_machine(ranks.machine(), result);
  result.set("whole_frontier", std::int64_t{goal.frontier});
  if (!options.write_study.empty() && result.has("chosen"))
    write_atomically(options.write_study, result.group("chosen").text("study"));
  else if (!options.write_study.empty())
    call.notes().warn("no design was chosen, so {} is not written; any file of that name is left as it was",
                      options.write_study.string());
  Json summary = designs_json(result);
  return call.deliver(std::move(result), std::move(summary));
}

Result perform_optimize(const OptimizeOptions& options, Call& call) {
  return with_ranks(options, call, [&](batch::RankGroup& ranks) { return lead_optimize(options, ranks, call); });
}

}  // namespace

void add_optimize(Commands& commands) {
  commands.add({.name = "optimize",
                .summary = "Find the cheapest cover that meets a survival and deficit target",
                .example = "granary optimize configs/canada.toml --model 2 --survival 0.6 --write-study chosen.toml",
                .uses_ranks = true},
               declare_optimize, perform_optimize);
}

}  // namespace granary::api

granary::Result granary::optimize_cover(const OptimizeOptions& options, const Caller& caller) {
  return api::perform(options, caller, api::declare_optimize, api::perform_optimize);
}

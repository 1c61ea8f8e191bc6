#include "granary/assess.hpp"

#include "host/api/command.hpp"
#include "host/api/pool/run_summary.hpp"
#include "host/api/pool/source.hpp"
#include "host/api/pool/study_file.hpp"
#include "host/base/core/fail.hpp"
#include "host/base/core/words.hpp"
#include "host/base/results/json.hpp"
#include "host/pool/assess/assess.hpp"
#include "host/pool/study/rules.hpp"

namespace granary::api {
namespace {

void declare_assess(OptionList& list, AssessOptions& options) {
  declare_history(list, options).required();
  list.add("--survival", "P", options.survival,
           "The chance of never being ruined that capital must give (default 0.95)")
      .within(open_unit_interval);
  list.add("--cost-of-capital", "RATE", options.cost_of_capital, "What capital costs a year (default 0.06)")
      .within({0, 1, true, false});
  list.add("--capital", "AMOUNT", options.capital, "Also give each pool's survival on this capital")
      .within(non_negative);
  list.add("--brokerage", "B", options.brokerage, "What a pool's cover costs over its expected recovery (default 0.25)")
      .within(non_negative);
  list.add("--ceded-brokerage", "B", options.ceded_brokerage, "The same for cover on the ceded crops (default 0.30)")
      .within(non_negative);
  list.add("--alone-brokerage", "B", options.alone_brokerage, "The same for a region alone (default 0.35)")
      .within(non_negative);
  list.add("--wang", "LAMBDA", options.wang, "Cover costs at least Wang's price at this (default: from the brokerage)")
      .within({0, 5, false, false});
  list.add("--resamples", "N", options.resamples,
           "Refits to resampled years; 0 for none (default 100, or 20 for over 1,000 series)")
      .within({0, 1e5, false, false});
  list.flag("--no-backtest", options.no_backtest, "Do not test the loss model on years that it has not seen");
  list.flag("--no-tornado", options.no_tornado, "Do not work out what other assumptions would do");
  list.flag("--details", options.details, "Print every note and table, and not just one screen");
  list.add("--write-study", "FILE.toml", options.write_study,
           "Where the recommended design's study goes (default: beside the result, or here)");
  declare_overrides(list, options);
  declare_fitting_with(list, options, assess::default_fitting());
  declare_split(list, options);
  declare_compute(list, options);
  list.add("--batch", "N", options.batch, "Paths to a batch (default: to suit the device). It changes no result");
  declare_output(list, options);
}

// Whether an assignment is to model.loading, or to a rule of a managed fund.
bool sets_a_rule(const std::string& assignment) {
  const std::vector<std::string> path = split(assignment.substr(0, assignment.find('=')), '.');
  return path.size() > 1 && (path[1] == "loading" || std::ranges::count(rule_keys(), path[1]) > 0);
}

assess::Settings assessment_settings(const AssessOptions& options, const Call& call) {
  assess::Settings settings{
      .backtest = !options.no_backtest, .tornado = !options.no_tornado, .capital = options.capital};
  assess::Prices& prices = settings.prices;
  prices = {options.cost_of_capital.value_or(prices.cost_of_capital), options.brokerage.value_or(prices.brokerage),
            options.ceded_brokerage.value_or(prices.ceded_brokerage),
            options.alone_brokerage.value_or(prices.alone_brokerage), options.wang};
  settings.survival = options.survival.value_or(settings.survival);
  settings.resamples = options.resamples;
  for (const std::string& assignment : options.set)
    if (assignment.starts_with("model") && !sets_a_rule(assignment))
      reject(
          "--set {}: an assessment makes its own models, and takes only their rules and loading; edit the study that "
          "it writes",
          assignment);
  settings.adjust = [&call](const Study& study) {
    Notes repeated;
    return overridden(study, call, repeated);
  };
  return settings;
}

history::Split split_for(const history::History& history, const AssessOptions& options, Machine& machine, Notes& notes,
                         Result& into) {
  segregate::Options search = split_options_from(options, history, notes);
  search.nearest_share = !options.share;
  // The share bears on one design alone, so one that cannot be met is worth a warning only if it was asked for.
  Notes of_split(
      [&](const Note& note) { notes.add({note.warning && (options.share || !options.split.empty()), note.text}); });
  const segregate::Segregation segregation = segregation_from(history, search, options.split, machine, of_split);
  segregate::store(segregation, into);
  return segregation.split();
}

Json assessment_json(const Result& result) {
  Json summary{{"recommended", result.text("recommended")},
               {"supported", result.count("supported") != 0},
               {"digest", result.text("digest")},
               {"device", result.text("device")},
               {"seed", result.count("seed")},
               {"paths", result.count("paths")},
               {"years", result.count("years")},
               {"resamples", result.has("refit") ? result.array("refit").size() : 0}};
  for (const char* name : {"target_survival", "cost_of_capital", "liability", "expected_claims"})
    summary[name] = result.number(name);
  summary["check"] = checks_json(result)[0];
  summary["check"].erase("case");
  summary["backtest"] = nullptr;
  if (result.has("backtest")) {
    const Result& test = result.group("backtest");
    summary["backtest"] = {{"years", test.count("years")},
                           {"outside", test.count("outside")},
                           {"crps", test.number("crps")},
                           {"crps_of_past_years", test.number("crps_of_past_years")}};
  }
  for (const Json& row : json_rows(result, "design")) {
    Json& design = summary["designs"].emplace_back(Json{{"name", row["design"]}, {"title", row["title_of_design"]}});
    design.update(row);
    design.erase("design");
    design.erase("title_of_design");
  }
  const Result& managed = result.group("managed");
  summary["managed"] = {{"fund", managed.text("fund")}, {"rules", managed.text("rules")}};
  for (Json fund : json_rows(managed, "model")) {
    const std::string name = fund["model"];
    fund.erase("model");
    summary["managed"][name] = fund;
  }
  summary["retentions"] = result.has("retentions") ? json_rows(result.group("retentions"), "retention") : Json::array();
  summary["members"] = json_rows(result.group("members"), "region");
  add_time_pattern_json(result, summary);
  summary["sensitivity"] =
      result.has("sensitivity") ? json_rows(result.group("sensitivity"), "variant") : Json::array();
  add_submission_json(result.group("funds"), summary);
  if (result.has("study_file")) summary["study_file"] = result.text("study_file");
  return summary;
}

Result perform_assess(const AssessOptions& options, Call& call) {
  if (!options.details) call.tell_only_warnings();
  call.expect_output(options);
  const StudyFile study_file(options.write_study, options.output, options, call);
  const assess::Settings settings = assessment_settings(options, call);
  const history::DeriveOptions fitting = fitting_from(options, assess::default_fitting());
  Notes& notes = call.notes();
  Machine machine(options, notes);
  const history::History history = read_history(options, notes);
  Result split;
  const assess::LossHistory losses(history, split_for(history, options, machine, notes, split), fitting, notes);
  auto [result, chosen] = assess::assess(losses, settings, machine, notes, call.progress());
  result.add_groups_of(split);
  describe_machine(machine, result);
  result.set("trend", history::trend_names()[static_cast<int>(fitting.trend)]);
  if (!options.on_level.empty()) result.set("on_level", options.on_level.name());
  result.set("details", std::int64_t{options.details});
  if (const std::filesystem::path written = study_file.write(chosen, notes); !written.empty())
    result.set("study_file", written.string());
  Json summary = assessment_json(result);
  return call.deliver(std::move(result), std::move(summary));
}

}  // namespace

void add_assess(Commands& commands) {
  commands.add({"assess", "Recommend whether to pool, what to reinsure and with what capital, from a loss history",
                "granary assess --history losses.csv -o pool.h5"},
               declare_assess, perform_assess);
}

}  // namespace granary::api

granary::Result granary::assess_history(const AssessOptions& options, const Caller& caller) {
  return api::perform(options, caller, api::declare_assess, api::perform_assess);
}

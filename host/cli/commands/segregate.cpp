#include "host/base/core/fail.hpp"
#include "host/base/core/files.hpp"
#include "host/base/core/words.hpp"
#include "host/base/results/json.hpp"
#include "host/cli/compute.hpp"
#include "host/cli/derive_options.hpp"
#include "host/cli/history_options.hpp"
#include "host/cli/output.hpp"
#include "host/cli/study_options.hpp"
#include "host/pool/segregate/frontier.hpp"
#include "host/pool/segregate/summary.hpp"
#include "host/pool/study/read.hpp"

namespace granary::cli {
namespace {

struct SegregateArguments {
  HistoryOptions history;
  DeriveFlags derive;
  std::vector<std::string> without;
  double effort = 1;
  std::filesystem::path table;
  bool frontier = false;
  std::vector<double> shares;
  StudyOverrides overrides;
  Compute compute;
  OutputOptions output;
};

void check_segregate_flags(const SegregateArguments& arguments) {
  const DeriveFlags fitting{arguments.derive.families, arguments.derive.criterion, arguments.derive.trend};
  std::string flag = fitting.first_given();
  if (!arguments.shares.empty()) flag = "--shares";
  if (arguments.overrides.paths) flag = "--paths";
  if (!arguments.overrides.assignments.empty()) flag = "--set";
  if (!arguments.frontier && !flag.empty()) reject("{} applies only with --frontier", flag);
  for (const double share : arguments.shares)
    if (!unit_interval.holds(share)) reject("--shares: {} must be {}", share, unit_interval.describe());
  if (arguments.table.empty()) return;
  std::vector<std::filesystem::path> others;
  for (const Data& data : arguments.history.files) others.emplace_back(data.name());
  others.insert(others.end(), {arguments.output.file, arguments.derive.split.file});
  for (const std::filesystem::path& other : others)
    if (!other.empty() && weakly_canonical(absolute(other)) == weakly_canonical(absolute(arguments.table)))
      reject("--export {}: the command reads or writes that file already; choose another name",
             arguments.table.string());
  if (arguments.table.extension() != ".csv")
    reject("--export {}: the table is CSV; give it a name that ends in .csv", arguments.table.string());
  check_writable(arguments.table);
}

void set_search(const SegregateArguments& arguments, segregate::SearchOptions& search) {
  search.seed = arguments.overrides.seed.value_or(search.seed);
  search.effort = arguments.effort;
  const std::map<std::string, bool*> parts{{"repair", &search.repair},
                                           {"seeding", &search.seeding},
                                           {"polish", &search.polish},
                                           {"branching", &search.branching}};
  for (const std::string& word : arguments.without)
    for (const std::string& part : split(word, ',')) {
      if (!parts.contains(part)) reject("--without {}: the parts are repair, seeding, polish and branching", part);
      *parts.at(part) = false;
    }
}

segregate::FrontierOptions frontier_options(const SegregateArguments& arguments) {
  segregate::FrontierOptions options{.fitting = arguments.derive.options()};
  if (!arguments.shares.empty()) options.shares = arguments.shares;
  options.adjust = [&](const Study& study) {
    Setting root = Setting::parse(to_toml(study), "the derived study");
    arguments.overrides.apply(root);
    Notes repeated;  // The run reads the study again, and notes the same.
    return read_study(root, repeated);
  };
  return options;
}

Json frontier_json(const Result& frontier) {
  Json points = Json::array();
  for (std::size_t point = 0; point < frontier.array("target_share").size(); ++point) {
    Json entry;
    for (const char* name : {"target_share", "retained_share", "variance", "lower_bound"})
      entry[name] = frontier.numbers(name)[point];
    entry["digest"] = frontier.values<std::string>("digest")[point];
    for (const std::string& name : frontier.values<std::string>("model")) {
      Json model{{"name", name}};
      for (const Array& array : frontier.arrays())
        if (array.dimensions.size() == 2) model[array.name] = frontier.row(array.name, point)[entry["models"].size()];
      entry["models"].push_back(model);
    }
    points.push_back(entry);
  }
  return points;
}

Json segregation_json(const segregate::Segregation& made, const Result& result) {
  Json summary{{"units", made.units.list.size()},
               {"variance", made.chosen().variance},
               {"lower_bound", made.lower_bound()},
               {"gap", made.gap()},
               {"relaxed_bound", made.best.relaxed_bound},
               {"retained_share", made.chosen().share},
               {"method", made.method},
               {"generations", std::max<std::size_t>(made.best.progress.size(), 1) - 1},
               {"branches", made.best.branches},
               {"held_out_years", made.held_out_years},
               {"device", result.text("device")},
               {"retained", Json::array()},
               {"ceded", Json::array()}};
  for (std::size_t unit = 0; unit < made.choice.size(); ++unit)
    summary[made.choice[unit] == 1 ? "retained" : "ceded"].push_back(made.units.list[unit].name);
  for (const segregate::Trial& trial : made.trials)
    summary["trials"][trial.method] = {{"share", trial.share},
                                       {"variance", trial.variance},
                                       {"trained_share", trial.trained_share},
                                       {"trained_variance", trial.trained_variance},
                                       {"held_out_variance", trial.held_out_variance}};
  if (result.has("frontier")) summary["frontier"] = frontier_json(result.group("frontier"));
  return summary;
}

std::string segregation_text(const Result& result) {
  const Result& group = result.group("split");
  std::string text = fmt::format("{}\n\n{}\n{}\n\nThe largest units:\n{}", segregate::describe_split(group),
                                 format_table(segregate::trial_rows(group)), segregate::describe_held_out_test(group),
                                 format_table(segregate::unit_rows(group, 10), 2));
  if (result.has("frontier"))
    text += "\nThe frontier:\n" + format_table(segregate::frontier_rows(result.group("frontier")));
  return text;
}

void run_segregate(const SegregateArguments& arguments) {
  check_segregate_flags(arguments);
  const segregate::FrontierOptions frontier = frontier_options(arguments);
  Output output(arguments.output);
  Notes& notes = output.notes();
  Machine machine(arguments.compute, notes);
  const history::History history = history::read_history(arguments.history.files, arguments.history.read, notes);
  segregate::Options options = arguments.derive.split.options(history, notes);
  set_search(arguments, options.search);
  std::optional<history::Split> given;
  if (!arguments.derive.split.file.empty()) given = history::read_split(arguments.derive.split.file, history, notes);
  const segregate::Segregation made = segregate::segregate(history, options, machine, notes, given ? &*given : nullptr);

  Result result("segregate");
  describe_machine(machine, result);
  segregate::store(made, result);
  if (arguments.frontier) {
    ProgressBar bar;
    const auto report = [&](const std::string& what, double done, double total) { bar.show(what, done, total); };
    segregate::trace_frontier(history, made.options, frontier, machine, notes, report, result);
  }
  if (!arguments.table.empty()) write_atomically(arguments.table, segregate::to_csv(made));
  output.deliver(result, segregation_json(made, result), segregation_text(result));
}

}  // namespace

void add_segregate(Command program) {
  Command command = program.subcommand("segregate", "Choose which crops to retain and which to cede",
                                       "granary segregate --history losses.csv --share 0.5 --export split.csv");
  SegregateArguments& arguments = command.action(run_segregate);
  add_history_options(command, arguments.history).required();
  add_derive_options(command, arguments.derive);
  command
      .option("--effort", "FACTOR", arguments.effort, "Multiplies the work spent on tightening the bound (default 1)")
      .within({0, 1000, false, false});
  command.option("--without", "PART[,PART]", arguments.without,
                 "Leave repair, seeding, polish or branching out of the search, to see what it is worth");
  command.option("--export", "FILE.csv", arguments.table, "Write the split as a table of units, which --split reads");
  command.flag("--frontier", arguments.frontier, "Also simulate models A to CC at a range of retained shares");
  command.option("--shares", "A,B,...", arguments.shares, "The frontier's shares (default 0.1 to 0.9)");
  add_study_overrides(command, arguments.overrides);
  add_compute_options(command, arguments.compute);
  add_output_options(command, arguments.output);
}

}  // namespace granary::cli

#include "granary/pool.hpp"
#include "host/api/command.hpp"
#include "host/api/pool/source.hpp"
#include "host/base/core/fail.hpp"
#include "host/base/core/files.hpp"
#include "host/base/results/json.hpp"
#include "host/pool/segregate/frontier.hpp"

namespace granary::api {
namespace {

void declare_segregate(OptionList& list, SegregateOptions& options) {
  declare_history(list, options).required();
  declare_fitting(list, options);
  declare_split(list, options);
  list.add("--effort", "FACTOR", options.effort, "Multiplies the work spent on tightening the bound (default 1)")
      .within({0, 1000, false, false});
  list.add("--without", "PART[,PART]", options.without,
           "Leave repair, seeding, polish or branching out of the search, to see what it is worth")
      .with_commas();
  list.add("--export", "FILE.csv", options.export_file, "Write the split as a table of units, which --split reads")
      .member("export_file");
  list.flag("--frontier", options.frontier, "Also simulate models A to CC at a range of retained shares");
  list.add("--shares", "A,B,...", options.shares, "The frontier's shares (default 0.1 to 0.9)").within(unit_interval);
  declare_overrides(list, options);
  declare_compute(list, options);
  declare_output(list, options);
}

void check_segregate_options(const SegregateOptions& options) {
  std::string flag = first_given<FittingOptions>(options, declare_fitting);
  if (!options.shares.empty()) flag = "--shares";
  if (options.paths) flag = "--paths";
  if (!options.set.empty()) flag = "--set";
  if (!options.frontier && !flag.empty()) reject("{} applies only with --frontier", flag);
  const std::filesystem::path& table = options.export_file;
  if (table.empty()) return;
  if (table.extension() != ".csv")
    reject("--export {}: the table is CSV; give it a name that ends in .csv", table.string());
  check_writable(table);
}

void set_search(const SegregateOptions& options, segregate::SearchOptions& search) {
  search.seed = options.seed.value_or(search.seed);
  search.effort = options.effort;
  const std::map<std::string, bool*> parts{{"repair", &search.repair},
                                           {"seeding", &search.seeding},
                                           {"polish", &search.polish},
                                           {"branching", &search.branching}};
  for (const std::string& part : options.without) {
    if (!parts.contains(part)) reject("--without {}: the parts are repair, seeding, polish and branching", part);
    *parts.at(part) = false;
  }
}

segregate::FrontierOptions frontier_from(const SegregateOptions& options, const Call& call) {
  segregate::FrontierOptions frontier{.fitting = fitting_from(options)};
  if (!options.shares.empty()) frontier.shares = options.shares;
  frontier.adjust = [&call](const Study& study) {
    Notes repeated;  // Every share would note the same.
    return overridden(study, call, repeated);
  };
  return frontier;
}

Json frontier_json(const Result& frontier) {
  Json points = Json::array();
  for (std::size_t point = 0; point < frontier.array("target_share").size(); ++point) {
    Json entry;
    for (const char* name : {"target_share", "retained_share", "variance", "lower_bound"})
      entry[name] = frontier.numbers(name)[point];
    entry["digest"] = frontier.values<std::string>("digest")[point];
    const auto& names = frontier.values<std::string>("model");
    for (std::size_t m = 0; m < names.size(); ++m) {
      Json model{{"name", names[m]}};
      for (const Array& array : frontier.arrays())
        if (array.dimensions.size() == 2) model[array.name] = frontier.row(array.name, point)[m];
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

Result perform_segregate(const SegregateOptions& options, Call& call) {
  check_segregate_options(options);
  const segregate::FrontierOptions frontier = frontier_from(options, call);
  call.expect_output(options);
  Notes& notes = call.notes();
  Machine machine(options, notes);
  const history::History history = read_history(options, notes);
  segregate::Options search = split_options_from(options, history, notes);
  set_search(options, search.search);
  const segregate::Segregation made = segregation_from(history, search, options.split, machine, notes);

  Result result("segregate");
  describe_machine(machine, result);
  segregate::store(made, result);
  if (options.frontier)
    segregate::trace_frontier(history, made.options, frontier, machine, notes, call.progress(), result);
  if (!options.export_file.empty()) write_atomically(options.export_file, segregate::to_csv(made));
  Json summary = segregation_json(made, result);
  return call.deliver(std::move(result), std::move(summary));
}

}  // namespace

void add_segregate(Commands& commands) {
  commands.add({"segregate", "Choose which crops to retain and which to cede",
                "granary segregate --history losses.csv --share 0.5 --export split.csv"},
               declare_segregate, perform_segregate);
}

}  // namespace granary::api

granary::Result granary::segregate_history(const SegregateOptions& options, const Caller& caller) {
  return api::perform(options, caller, api::declare_segregate, api::perform_segregate);
}

#include "granary/rank.hpp"

#include "host/analyses/rank/run.hpp"
#include "host/api/analyses/settings_input.hpp"
#include "host/api/analyses/summaries.hpp"
#include "host/api/command.hpp"
#include "host/engine/device/machine.hpp"

namespace granary::api {
namespace {

void declare_rank(OptionList& list, RankOptions& options) {
  list.add("file", "FILE", options.file, "A table of claims, or a TOML file").required();
  list.add("--column", "ROLE=NAME[,NAME]", options.column,
           "The column for amount, crop, class, date, lon, lat, place and so on; key=NAME merges claims");
  declare_reading_keys(list, options).with_commas();
  list.add("--first-year", "YEAR", options.first_year, "Leave out earlier claims").sets("data.first_year");
  list.add("--last-year", "YEAR", options.last_year, "Leave out later claims").sets("data.last_year");
  list.add("--period", "PERIOD", options.period, "year, quarter or month (default: year, given three)")
      .sets("data.period");
  list.add("--places", "FILE", options.places, "A table of coordinates, joined by the column 'place'")
      .sets("data.places");
  list.add("--weather", "FILE", options.weather, "Station records, from which the classes are made")
      .sets("weather.file");
  list.add("--stations", "FILE", options.stations, "The stations' coordinates, if the records lack them")
      .sets("weather.stations");
  list.add("--variables", "A,B", options.variables, "The weather's columns (default: all numeric ones)")
      .with_commas()
      .sets("weather.variables");
  list.add("--time-scale", "C", options.time_scale, "A day as a distance (default: cross-validated)")
      .sets("weather.time_scale");
  list.add("--classes", "N", options.classes, "The number of classes (default 5)").sets("weather.classes");
  list.add("--resamples", "N", options.resamples, "Resamples of the periods (default 1,000)")
      .sets("simulation.resamples");
  list.add("--seed", "N", options.seed, "The seed (default 1)").sets("simulation.seed");
  list.flag("--keep-claims", options.keep_claims, "Store each claim's class and weather in the result")
      .assigns("data.keep_claims=true");
  declare_set(list, options.set);
  declare_threads(list, options.threads);
  declare_output(list, options);
}

Result perform_rank(const RankOptions& options, Call& call) {
  call.expect_output(options);
  Setting root = settings_or_table(options.file, call);
  const ColumnChoices chosen(options.column, rank::column_roles());
  for (const std::string& role : rank::column_roles())
    if (!chosen.names(role).empty())
      root.assign("columns." + role + "=" + toml_string(chosen.names(role)), "--column, as");
  ThreadPool pool(thread_count(options.threads));
  Result result = rank::run_request(rank::read_request(root), pool, call.notes(), call.progress());
  return deliver_with(std::move(result), rank_summary, call);
}

}  // namespace

void add_rank(Commands& commands) {
  commands.add({"rank", "Order risk classes by majorization and by stop-loss order",
                "granary rank claims.csv --weather stations.csv --classes 5 -o classes.h5"},
               declare_rank, perform_rank);
}

}  // namespace granary::api

granary::Result granary::rank_classes(const RankOptions& options, const Caller& caller) {
  return api::perform(options, caller, api::declare_rank, api::perform_rank);
}

#include "host/analyses/rank/run.hpp"
#include "host/analyses/rank/summary.hpp"
#include "host/base/results/json.hpp"
#include "host/cli/keyed.hpp"
#include "host/cli/output.hpp"

namespace granary::cli {
namespace {

struct RankArguments {
  KeyedOptions keys;
  std::vector<std::string> columns;
  int threads = 0;
  OutputOptions output;
};

Json order_json(const Result& result, std::size_t order) {
  const std::vector<std::string>& names = result.values<std::string>("class");
  Json lists{{"ordered", Json::array()}, {"equal", Json::array()}, {"incomparable", Json::array()}};
  for (const rank::Pair& pair : rank::pairs_of(result, order)) {
    if (pair.kind == rank::Pair::Kind::ordered)
      lists["ordered"].push_back({{"lower", names[pair.lower]},
                                  {"upper", names[pair.upper]},
                                  {"direct", pair.direct},
                                  {"support", pair.support}});
    else
      lists[pair.kind == rank::Pair::Kind::equal ? "equal" : "incomparable"].push_back(
          Json::array({names[pair.lower], names[pair.upper]}));
  }
  return lists;
}

Json rank_json(const Result& result) {
  Json summary{{"digest", result.text("digest")},
               {"rows", result.count("rows")},
               {"periods", result.array("period").size()},
               {"resamples", result.count("resamples")},
               {"weather", nullptr},
               {"classes", Json::array()},
               {"orders", Json::object()},
               {"disagreements", Json::array()}};
  if (result.has("weather")) {
    const Result& weather = result.group("weather");
    summary["weather"] = {{"time_scale", weather.number("time_scale")},
                          {"records", weather.count("records")},
                          {"outside", weather.count("outside")},
                          {"explained", weather.number("explained")}};
  }
  for (std::size_t k = 0; k < result.array("class").size(); ++k) {
    Json& entry = summary["classes"].emplace_back(Json{{"name", result.values<std::string>("class")[k]}});
    for (const Array& array : result.arrays())
      if (!array.is_dimension() && array.dimensions.size() == 1) entry[array.name] = result.row(array.name, k)[0];
  }
  for (std::size_t order = 0; const std::string& name : result.values<std::string>("order"))
    summary["orders"][name] = order_json(result, order++);
  if (!result.has("disagreements")) return summary;
  for (const char* field : {"measure", "lower", "upper"})
    for (std::size_t i = 0; const std::string& text : result.group("disagreements").values<std::string>(field))
      summary["disagreements"][i++][field] = text;
  return summary;
}

void rank_classes(const RankArguments& arguments) {
  Output output(arguments.output);
  Setting root = arguments.keys.load(output.notes());
  const ColumnChoices chosen(arguments.columns, rank::column_roles());
  for (const std::string& role : rank::column_roles())
    if (!chosen.names(role).empty()) root.assign("columns." + role + "=" + toml_string(chosen.names(role)), "--column");
  ThreadPool pool(arguments.threads > 0 ? arguments.threads : available_threads());
  Result result = rank::run_request(rank::read_request(root), pool, output.notes());
  output.deliver(result, rank_json(result), rank::summary_text(result));
}

}  // namespace

void add_rank(Command program) {
  using enum KeyedOptions::Value;
  Command command = program.subcommand("rank", "Order risk classes by majorization and by stop-loss order",
                                       "granary rank claims.csv --weather stations.csv --classes 5 -o classes.h5");
  RankArguments& arguments = command.action(rank_classes);
  KeyedOptions& keys = arguments.keys;
  keys.add_file(command, "A table of claims, or a TOML file");
  command.option("--column", "ROLE=NAME[,NAME]", arguments.columns,
                 "The column for amount, crop, class, date, lon, lat, place and so on; key=NAME merges claims");
  keys.add(command, "--where", "COLUMN=VALUE", "data.where", texts, "Keep just these rows");
  keys.add(command, "--first-year", "YEAR", "data.first_year", count, "Leave out earlier claims");
  keys.add(command, "--last-year", "YEAR", "data.last_year", count, "Leave out later claims");
  keys.add(command, "--period", "PERIOD", "data.period", text, "year, quarter or month (default: year, given three)");
  keys.add(command, "--places", "FILE", "data.places", text, "A table of coordinates, joined by the column 'place'");
  keys.add(command, "--weather", "FILE", "weather.file", text, "Station records, from which the classes are made");
  keys.add(command, "--stations", "FILE", "weather.stations", text,
           "The stations' coordinates, if the records lack them");
  keys.add(command, "--variables", "A,B", "weather.variables", texts,
           "The weather's columns (default: all numeric ones)");
  keys.add(command, "--time-scale", "C", "weather.time_scale", number,
           "A day as a distance (default: cross-validated)");
  keys.add(command, "--classes", "N", "weather.classes", count, "The number of classes (default 5)");
  keys.add(command, "--resamples", "N", "simulation.resamples", count, "Resamples of the periods (default 1,000)");
  keys.add(command, "--seed", "N", "simulation.seed", count, "The seed (default 1)");
  keys.add_flag(command, "--keep-claims", "data.keep_claims=true",
                "Store each claim's class and weather in the result");
  command.option("--threads", "N", arguments.threads, "CPU threads (default: all that the process may use)")
      .within({0, 4096, false, false});
  add_output_options(command, arguments.output);
}

}  // namespace granary::cli

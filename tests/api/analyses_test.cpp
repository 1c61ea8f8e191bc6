// The analyses' public functions, on tables in memory, against the program on the same tables in files.
#include <gtest/gtest.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <sstream>

#include "granary/fit.hpp"
#include "granary/index.hpp"
#include "granary/rank.hpp"
#include "granary/report.hpp"
#include "granary/ruin.hpp"
#include "granary/weather.hpp"
#include "tests/support/support.hpp"

namespace granary::analyses_api {
namespace {

using test::mentions;
using test::rejection;

std::vector<std::string> cells_of(const std::string& line) {
  std::vector<std::string> cells;
  std::istringstream stream(line + ",");
  for (std::string cell; std::getline(stream, cell, ',');) cells.push_back(cell);
  return cells;
}

// As numbers if every cell is one or is empty.
Column column_from(const std::string& name, const std::vector<std::string>& cells) {
  std::vector<double> numbers;
  for (const std::string& cell : cells) {
    char* end = nullptr;
    numbers.push_back(std::strtod(cell.empty() ? "nan" : cell.c_str(), &end));
    if (*end != 0) return {name, cells};
  }
  return {name, numbers};
}

// A plain CSV file of configs/ as columns, under a name that is no file's.
Data table_in_memory(const std::string& file) {
  std::ifstream stream("configs/" + file);
  std::string line;
  std::getline(stream, line);
  const std::vector<std::string> names = cells_of(line);
  std::vector<std::vector<std::string>> cells(names.size());
  while (std::getline(stream, line))
    for (std::size_t i = 0; const std::string& cell : cells_of(line)) cells.at(i++).push_back(cell);
  std::vector<Column> columns(names.size());
  for (std::size_t i = 0; i < names.size(); ++i) columns[i] = column_from(names[i], cells[i]);
  return Data::from_columns("my table", columns);
}

// What the program prints, and the result that it writes.
std::pair<std::string, Result> from_program(const std::string& arguments) {
  const test::Folder folder;
  const char* program = std::getenv("GRANARY_PROGRAM");
  const std::string command = std::string(program != nullptr ? program : "build/release/granary") + " " + arguments +
                              " --no-report -o " + (folder / "r.h5").string() + " > " + (folder / "text").string() +
                              " 2> " + (folder / "notes").string();
  EXPECT_EQ(std::system(command.c_str()), 0) << std::ifstream(folder / "notes").rdbuf();
  std::ostringstream text;
  text << std::ifstream(folder / "text").rdbuf();
  return {text.str(), open_result(folder / "r.h5")};
}

// The text is also made again from the program's file, which shows that it needs the result alone.
void expect_as_program(const Result& found, const std::string& arguments) {
  const auto [text, expected] = from_program(arguments);
  EXPECT_EQ(found.text("digest"), expected.text("digest"));
  EXPECT_EQ(summary_text(found), text);
  EXPECT_EQ(summary_text(expected), text);
  EXPECT_TRUE(mentions(summary_json(found), {found.text("digest")}));
  EXPECT_TRUE(mentions(report_page(found), {"<svg"}));
}

RuinOptions ruin_options() {
  RuinOptions options;
  options.file = table_in_memory("data/synthetic-claims.csv");
  options.premium = {4};
  options.capital = {10, 30};
  options.paths = 2000;
  options.device = "cpu";
  return options;
}

IndexOptions index_options() {
  IndexOptions options;
  options.file = table_in_memory("data/synthetic-rain-yield.csv");
  options.index = "rain_mm";
  options.yield = "yield_t_ha";
  options.paths = 2000;
  options.device = "cpu";
  return options;
}

RankOptions rank_options() {
  RankOptions options;
  options.file = table_in_memory("data/synthetic-hail-claims.csv");
  options.weather = table_in_memory("data/synthetic-hail-weather.csv");
  options.time_scale = 0.1;
  options.resamples = 20;
  return options;
}

const std::string weather_flags =
    " --maxima configs/weather/maxima.csv --stations configs/weather/stations.csv --model brown-resnick --device cpu";

template <class Options>
Options weather_options() {
  Options options;
  options.maxima = table_in_memory("weather/maxima.csv");
  options.stations = table_in_memory("weather/stations.csv");
  options.model = "brown-resnick";
  options.device = "cpu";
  return options;
}

TEST(AnalysesInMemory, Fit) {
  const Result found =
      fit_distributions({.file = table_in_memory("data/synthetic-claims.csv"), .column = "motor", .bootstrap = 5});
  const auto [text, expected] = from_program("fit configs/data/synthetic-claims.csv --column motor --bootstrap 5");
  // A fit has no digest.
  for (const char* name : {"estimate", "loglik", "ks", "ad"}) EXPECT_EQ(found.numbers(name), expected.numbers(name));
  EXPECT_EQ(summary_text(found), text);
  EXPECT_EQ(summary_text(expected), text);
}

TEST(AnalysesInMemory, Ruin) {
  expect_as_program(assess_ruin(ruin_options()),
                    "ruin configs/data/synthetic-claims.csv --premium 4 --capital 10,30 --paths 2000 --device cpu");
}

TEST(AnalysesInMemory, SettingsAsText) {
  std::ostringstream toml;
  toml << std::ifstream("configs/ruin-poisson.toml").rdbuf();
  RuinOptions options;
  options.file = Data::from_bytes("mine.toml", toml.str());
  options.paths = 2000;
  options.device = "cpu";
  expect_as_program(assess_ruin(options), "ruin configs/ruin-poisson.toml --paths 2000 --device cpu");
}

TEST(AnalysesInMemory, Index) {
  expect_as_program(
      price_index(index_options()),
      "index configs/data/synthetic-rain-yield.csv --index rain_mm --yield yield_t_ha --paths 2000 --device cpu");
}

TEST(AnalysesInMemory, Rank) {
  expect_as_program(rank_classes(rank_options()),
                    "rank configs/data/synthetic-hail-claims.csv --weather configs/data/synthetic-hail-weather.csv "
                    "--time-scale 0.1 --resamples 20");
}

TEST(AnalysesInMemory, WeatherFit) {
  auto options = weather_options<WeatherFitOptions>();
  options.method = "abc";  // A pairwise fit has no digest.
  options.draws = 64;
  options.triplets = 50;
  options.groups = 5;
  expect_as_program(fit_weather(options),
                    "weather fit --method abc --draws 64 --triplets 50 --groups 5" + weather_flags);
}

TEST(AnalysesInMemory, WeatherEventsFromAFitInMemory) {
  WeatherEventsOptions options;
  options.fit = fit_weather(weather_options<WeatherFitOptions>());
  options.paths = 500;
  options.at = {"S01", "S02"};
  options.threshold = {37, 38};
  options.device = "cpu";
  const Result found = simulate_weather(options);
  expect_as_program(found, "weather events --paths 500 --at S01,S02 --threshold '[37, 38]'" + weather_flags);
  EXPECT_TRUE(found.has("catalogue"));
}

TEST(AnalysesInMemory, WeatherPrice) {
  auto options = weather_options<WeatherPriceOptions>();
  options.contracts = Data::from_columns("my contracts", {{"station", std::vector<std::string>{"S01", "S02"}},
                                                          {"strike", std::vector<double>{37, 38}},
                                                          {"amount", std::vector<double>{1000, 500}}});
  options.paths = 500;
  const test::Folder folder;
  const std::string file = folder.write("contracts.csv", "station,strike,amount\nS01,37,1000\nS02,38,500\n");
  expect_as_program(price_weather(options), "weather price --paths 500 --contracts " + file + weather_flags);
}

TEST(AnalysesInMemory, EventLosses) {
  WeatherPriceOptions options;
  options.event_losses = table_in_memory("../tests/reference/mango_events.csv");
  EXPECT_EQ(summary_text(price_weather(options)),
            from_program("weather price --event-losses tests/reference/mango_events.csv").first);
}

// The message starts with the member, and speaks of no flag and no line of settings.
template <class Options, class Change>
void expect_named(Result (*function)(const Options&, const Caller&), Options options, const std::string& start,
                  const Change& change) {
  change(options);
  const std::string message = rejection([&] { function(options, {}); });
  EXPECT_TRUE(message.starts_with(start)) << message;
  for (const char* foreign : {"--", ".toml", "command line", ":1:"})
    EXPECT_EQ(message.find(foreign), std::string::npos) << message;
}

TEST(AnalysesErrors, NameTheCallersMember) {
  const FitOptions fit{.file = table_in_memory("data/synthetic-claims.csv")};
  expect_named(fit_distributions, fit, "file is required", [](auto& options) { options.file = {}; });
  expect_named(fit_distributions, fit, "bootstrap:", [](auto& options) { options.bootstrap = -1; });
  expect_named(fit_distributions, fit, "my table: choose a column with column", [](auto& /*options*/) {});
  expect_named(assess_ruin, ruin_options(), "first_year", [](auto& options) { options.first_year = -5; });
  expect_named(assess_ruin, ruin_options(), "no capital is given", [](auto& options) { options.capital = {}; });
  expect_named(price_index, index_options(), "sum_insured", [](auto& options) { options.sum_insured = 0; });
  expect_named(rank_classes, rank_options(), "time_scale", [](auto& options) { options.time_scale = -1; });
  expect_named(fit_weather, weather_options<WeatherFitOptions>(), "max_distance",
               [](auto& options) { options.max_distance = -1; });
  expect_named(simulate_weather, weather_options<WeatherEventsOptions>(), "return_period",
               [](auto& options) { options.return_period = 0.5; });
  expect_named(simulate_weather, WeatherEventsOptions{}, "fit", [](auto& options) { options.fit = Result("run"); });
  expect_named(price_weather, weather_options<WeatherPriceOptions>(), "surplus_multiplier",
               [](auto& options) { options.surplus_multiplier = -1; });
}

TEST(AnalysesCallers, CanStopEach) {
  const Caller impatient{.interrupt = [] { return Interrupt::stop; }};
  const FitOptions fit{.file = table_in_memory("data/synthetic-claims.csv"), .column = "motor"};
  EXPECT_THROW(fit_distributions(fit, impatient), Cancelled);
  EXPECT_THROW(assess_ruin(ruin_options(), impatient), Cancelled);
  EXPECT_THROW(price_index(index_options(), impatient), Cancelled);
  EXPECT_THROW(rank_classes(rank_options(), impatient), Cancelled);
  EXPECT_THROW(fit_weather(weather_options<WeatherFitOptions>(), impatient), Cancelled);
}

}  // namespace
}  // namespace granary::analyses_api

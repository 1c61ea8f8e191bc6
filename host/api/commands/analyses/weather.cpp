#include "granary/weather.hpp"

#include <algorithm>

#include "host/analyses/weather/config.hpp"
#include "host/analyses/weather/run.hpp"
#include "host/api/analyses/settings_input.hpp"
#include "host/api/analyses/summaries.hpp"
#include "host/api/analyses/weather_options.hpp"
#include "host/api/command.hpp"
#include "host/base/core/fail.hpp"
#include "host/base/core/words.hpp"
#include "host/base/results/changes.hpp"

namespace granary::api {
namespace {

Setting weather_config(const WeatherFitOptions& options, Call& call) {
  const Data& config = options.config;
  if (config.name().ends_with(".h5")) reject("{}: a stored fit is given with --fit", config.name());
  return config.empty() ? empty_settings(call) : Setting::load(config, {}, call.notes());
}

// The options of an event make one, in place of the config's.
void begin_event(const WeatherEventsOptions& options, Setting& config) {
  if (options.threshold.empty() && !options.return_period && !options.at_least && options.at.empty()) return;
  config.assign("event=[{}]", "the options, as");
  if (options.threshold.empty()) return;
  std::vector<std::string> levels(options.threshold.size());
  std::ranges::transform(options.threshold, levels.begin(), toml_number);
  const std::string value = levels.size() == 1 ? levels.front() : "[" + join(levels) + "]";
  config.assign("event.threshold=" + value, "--threshold, as");
}

weather::Request weather_request(const Setting& config, const WeatherFitOptions& options, const ResultInput& fit,
                                 Call& call) {
  weather::Request request{config, options.column};
  call.options().apply(request.config);
  weather::check_keys(request.config);
  const auto* file = std::get_if<std::filesystem::path>(&fit);
  if (file != nullptr && file->empty()) return request;
  // Beside --fit, only the options that say how the contracts are read may change [data] or [fit]. Apply those alone to
  // a copy, and any difference that remains comes from another option.
  Setting unchanged = config;
  ReadingOptions for_contracts{.encoding = options.encoding, .decimal = options.decimal, .missing = options.missing};
  OptionList reading;
  declare_reading_keys(reading, for_contracts);
  reading.apply(unchanged);
  for (const char* table : {"data", "fit"})
    if (request.config.table(table).written() != unchanged.table(table).written())
      reject("--fit takes the model as it was stored, so no option may change its {}", table);
  if (!options.column.empty())
    call.notes().warn("--column has no effect with --fit, which reads no stations or record");
  request.stored = file != nullptr ? read_result(*file, call.notes()) : std::get<Result>(fit);
  request.stored_name = file != nullptr ? file->string() : "the given result";
  return request;
}

Result run_weather(decltype(weather::run_fit)* run, const weather::Request& request, const Compute& compute,
                   Call& call) {
  Machine machine(compute, call.notes());
  Result result = run(request, machine, call.notes(), call.progress());
  describe_machine(machine, result);
  return result;
}

Result perform_weather_fit(const WeatherFitOptions& options, Call& call) {
  call.expect_output(options);
  const weather::Request request = weather_request(weather_config(options, call), options, {}, call);
  return deliver_with(run_weather(weather::run_fit, request, options, call), weather_fit_summary, call);
}

Result perform_weather_events(const WeatherEventsOptions& options, Call& call) {
  call.expect_output(options);
  Setting config = weather_config(options, call);
  begin_event(options, config);
  weather::Request request = weather_request(config, options, options.fit, call);
  // A command that writes no file would only throw the catalogue away.
  request.keep_catalogue = !options.output.empty() || !call.caller().command_line;
  return deliver_with(run_weather(weather::run_events, request, options, call), weather_events_summary, call);
}

Result perform_weather_price(const WeatherPriceOptions& options, Call& call) {
  call.expect_output(options);
  const weather::Request request = weather_request(weather_config(options, call), options, options.fit, call);
  return deliver_with(run_weather(weather::run_price, request, options, call), weather_price_summary, call);
}

}  // namespace

void add_weather(Commands& commands) {
  commands.add({"weather", "Fit spatial weather extremes, simulate rare events and price contracts",
                "granary weather price configs/weather.toml -o price.h5"});
  commands.add({"weather fit", "Fit GEV margins and a max-stable process",
                "granary weather fit --maxima maxima.csv --stations stations.csv -o fit.h5"},
               declare_weather_fit, perform_weather_fit);
  commands.add({"weather events", "Simulate a catalogue of seasons, and the return periods of joint events",
                "granary weather events --fit fit.h5 --threshold 105 --at-least 10 -o events.h5"},
               declare_weather_events, perform_weather_events);
  commands.add({"weather price", "Price a portfolio of weather contracts, with risk loads",
                "granary weather price --fit fit.h5 --contracts contracts.csv -o price.h5"},
               declare_weather_price, perform_weather_price);
}

}  // namespace granary::api

granary::Result granary::fit_weather(const WeatherFitOptions& options, const Caller& caller) {
  return api::perform(options, caller, api::declare_weather_fit, api::perform_weather_fit);
}

granary::Result granary::simulate_weather(const WeatherEventsOptions& options, const Caller& caller) {
  return api::perform(options, caller, api::declare_weather_events, api::perform_weather_events);
}

granary::Result granary::price_weather(const WeatherPriceOptions& options, const Caller& caller) {
  return api::perform(options, caller, api::declare_weather_price, api::perform_weather_price);
}

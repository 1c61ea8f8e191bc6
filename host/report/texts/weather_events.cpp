#include "host/analyses/weather/summary.hpp"
#include "host/base/core/words.hpp"

namespace granary::report {

std::string text_weather_events(const Result& events) {
  return weather::describe_model(events) + "\n" + weather::describe_seasons(events) + "\n\n" +
         format_table(weather::event_rows(events));
}

}  // namespace granary::report

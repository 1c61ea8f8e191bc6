#include "host/analyses/weather/summary.hpp"
#include "host/base/core/words.hpp"

namespace granary::report {

std::string text_weather_price(const Result& price) {
  std::string text;
  if (price.has("model")) text = weather::describe_model(price) + "\n" + weather::describe_seasons(price) + "\n\n";
  text += "Premiums on renewal, with the covariance-share load\n" + format_table(weather::premium_rows(price));
  text += "\nLoads on renewal\n" + format_table(weather::load_rows(price, "renewal"));
  text += "\nLoads built up in this order\n" + format_table(weather::load_rows(price, "build_up"));
  if (price.has("model")) text += "\nThe portfolio\n" + format_table(weather::scenario_rows(price));
  return text;
}

}  // namespace granary::report

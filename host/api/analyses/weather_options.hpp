#pragma once

#include "granary/weather.hpp"
#include "host/api/options.hpp"

namespace granary::api {

void declare_weather_fit(OptionList& list, WeatherFitOptions& options);
void declare_weather_events(OptionList& list, WeatherEventsOptions& options);
void declare_weather_price(OptionList& list, WeatherPriceOptions& options);

}  // namespace granary::api

#pragma once

#include "host/base/results/result.hpp"
#include "host/report/chart.hpp"
#include "host/report/page.hpp"

namespace granary::report {

/// The stations of a weather result, in up to four classes of a value. Stations whose value is absent are grey.
Chart station_map(const Result& result, const std::string& title, const Numbers& values, Unit unit = Unit::number);

/// " (°C)", or nothing if the units are not known.
std::string units_suffix(const Result& result);

/// What simulated seasons take for granted, for the pages of events and of prices.
void state_weather_assumptions(const Result& result, Page& page);
void state_tail_dependence(Page& page);

}  // namespace granary::report

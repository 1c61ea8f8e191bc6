#include "host/pool/history/trend.hpp"

#include <cmath>

#include "host/base/stats/describe.hpp"

namespace granary::history {

Exposure project(const SeriesHistory& series, const Years& years, Trend trend) {
  std::vector<double> ahead;  // 0 is the first simulated year.
  ahead.reserve(years.size());
  for (const int year : years.list()) ahead.push_back(year - years.list().back() - 1);
  StraightLine line = least_squares_line(ahead, series.liability);
  if (trend == Trend::flat) line.slope = 0;
  if (trend != Trend::line) line.intercept = series.liability.back() + line.slope;
  if (line.intercept <= 0) return {};

  const std::size_t recent = std::min(premium_years, years.size());
  const double rate = sum_of(std::span(series.premium).last(recent)) / sum_of(std::span(series.liability).last(recent));
  return {line.intercept, line.slope / line.intercept,
          std::isfinite(rate) ? std::optional(std::max(rate, 0.0)) : std::nullopt};
}

}  // namespace granary::history

#pragma once

#include <optional>

#include "host/pool/history/series.hpp"

namespace granary::history {

/// The least-squares line; its slope through the last year's value; or that value for ever.
enum class Trend { line, anchored, flat };

inline std::vector<std::string> trend_names() { return {"line", "anchored", "flat"}; }

struct Exposure {
  double liability = 0;  ///< In the year after the history's last; 0 if the line has reached zero by then.
  double growth = 0;     ///< Each year's rise, as a part of `liability`.
  std::optional<double> premium_rate;
};

/// The premium rate is that of this many last years.
inline constexpr std::size_t premium_years = 5;

/// A year in which the series has no liability counts as zero.
Exposure project(const SeriesHistory& series, const Years& years, Trend trend);

}  // namespace granary::history

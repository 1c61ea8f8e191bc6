#pragma once

#include "granary/study.hpp"
#include "host/base/settings/settings.hpp"

namespace granary {

/// A year draws a normal for each row of scores at most, and has room for 4,096.
inline constexpr std::size_t most_score_rows = 4000;

/// The key `scores`: a file with a column for each series' label, or rows of numbers in the series' order.
std::vector<std::vector<double>> read_scores(const Setting& value, const std::vector<Series>& series, Notes& notes);

}  // namespace granary

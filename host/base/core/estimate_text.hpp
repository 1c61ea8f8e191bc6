#pragma once

#include <algorithm>
#include <cmath>

#include "host/base/core/numbers.hpp"
#include "host/base/core/words.hpp"

namespace granary {

/// Four significant digits, or from 1,000 on a whole number: 0.01235, 12,346.
inline std::string format_amount(double value, int significant_digits = 4) {
  return std::abs(value) >= std::min(std::pow(10, significant_digits), 1000.0) - 0.5 && std::abs(value) < 1e15
             ? format_count(value)
             : format_number(value, significant_digits);
}

/// "0.1234 (0.0021)", or the value alone if it has no standard error.
inline std::string format_estimate(const Estimate& estimate) {
  const std::string value = format_amount(estimate.value);
  return std::isnan(estimate.value + estimate.se) ? value : value + " (" + format_amount(estimate.se, 2) + ")";
}

}  // namespace granary

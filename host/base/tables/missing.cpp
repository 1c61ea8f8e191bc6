#include "host/base/tables/missing.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "host/base/core/numbers.hpp"
#include "host/base/tables/text.hpp"

namespace granary {
namespace {

constexpr auto missing_words =
    std::to_array<std::string_view>({"na", "n/a", "n.a.", "#n/a", "<na>", "nan", "null", "none", "\\n", "-", "--",
                                     "\u2013", "\u2014", ".", "..", "...", "n.d.", "k.a."});

constexpr auto missing_codes = std::to_array<double>(
    {-999999, -99999, -9999.9, -9999, -999.99, -999.9, -999, -99.99, -99.9, -99, 999, 999.9, 9999, 9999.9, 99999});

// How far outside the other values a code must lie, as a share of their range.
constexpr double least_code_distance = 0.2;

bool is_code(double value, Codes codes) {
  const bool in_reach = codes == Codes::all ? std::abs(value) >= 99 : value <= -999;
  return in_reach && std::ranges::binary_search(missing_codes, value);
}

}  // namespace

bool is_missing(std::string_view text) {
  if (text.empty()) return true;
  if (text.size() > 6 || is_digit(text.back())) return false;
  return std::ranges::count(missing_words, lower_case(text)) > 0;
}

std::vector<double> find_missing_codes(std::span<const double> values, Codes codes) {
  std::vector<double> found;
  if (codes == Codes::none) return found;
  double low = infinity;
  double high = -infinity;
  for (const double value : values) {
    if (!is_code(value, codes)) {
      low = std::min(low, value);  // Both keep the first argument where the value is absent.
      high = std::max(high, value);
    } else if (std::ranges::count(found, value) == 0) {
      found.push_back(value);
    }
  }
  std::erase_if(found, [&](double code) {
    const bool only_negative = code < 0 && low >= 0;
    const bool far_outside = std::max(low - code, code - high) >= least_code_distance * (high - low);
    return !only_negative && !far_outside;
  });
  std::ranges::sort(found);
  return found;
}

}  // namespace granary

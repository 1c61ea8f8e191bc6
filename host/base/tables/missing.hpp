#pragma once

#include <span>
#include <string_view>
#include <vector>

/// The words and numbers that files use to mark a missing value.
namespace granary {

/// Whether a cell is empty, or holds NA, N/A, #N/A, NaN, null, none, a dash, a dot or the like.
bool is_missing(std::string_view text);

/// Which runs of nines may mark a missing value.
enum class Codes {
  none,
  large_negative,  ///< -999 and below. 999 is an ordinary amount, and -99.9 an ordinary longitude.
  all,
};

/// The codes among the values that cannot be values themselves: those that lie well outside all the others, and
/// negative ones where nothing else is negative.
std::vector<double> find_missing_codes(std::span<const double> values, Codes codes);

}  // namespace granary

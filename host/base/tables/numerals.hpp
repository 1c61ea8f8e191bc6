#pragma once

#include <optional>
#include <string_view>

namespace granary {

struct Numeral {
  double value = 0;
  std::string_view unit;  ///< "%", a currency's sign or code, or empty.
};

/// A finite number as people write it: 1,234.5, 1 234,5, 1'234, 12,34,567, $12, 12 EUR, (12), 12-, 12%, 1.2e3. The mark
/// is '.' or ','; the other one, spaces and apostrophes may part groups of three digits. 12% is 0.12, and "$ -" and
/// Nil are 0.
std::optional<Numeral> parse_number(std::string_view text, char decimal_mark);

/// With a decimal point if it can be read so, and otherwise with a decimal comma.
std::optional<Numeral> parse_number_with_either_mark(std::string_view text);

/// For sums in which text counts for nothing.
double number_or_zero(std::string_view text, char decimal_mark);

/// Whether it is a number with either mark.
bool is_number(std::string_view text);

/// Degrees with minutes and seconds, or with a hemisphere: +50:30:00, 50°30'15"N, 8.7 W.
std::optional<double> parse_degrees(std::string_view text);

}  // namespace granary

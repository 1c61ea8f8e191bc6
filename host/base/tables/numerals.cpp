#include "host/base/tables/numerals.hpp"

#include <fast_float/fast_float.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <span>
#include <string>
#include <vector>

#include "host/base/tables/text.hpp"

namespace granary {
namespace {

// The first that fits is taken, so "US$" stands before "$".
constexpr auto unit_signs = std::to_array<std::string_view>(
    {"%",   "US$", "CA$", "AU$", "NZ$", "C$",  "A$",  "R$",  "$",   "€",   "£",   "¥",   "₹",   "₽",   "₩",
     "₺",   "USD", "CAD", "EUR", "GBP", "CHF", "AUD", "NZD", "JPY", "CNY", "INR", "BRL", "MXN", "ZAR", "SEK",
     "NOK", "DKK", "PLN", "CZK", "HUF", "RUB", "kr.", "kr",  "Kč",  "zł",  "Fr.", "Rs.", "Rs"});
constexpr auto minus_signs = std::to_array<std::string_view>({"-", "\u2212", "\u2013"});
constexpr auto group_separators = std::to_array<std::string_view>({" ", "'", "\u00A0", "\u202F", "\u2009", "\u2019"});

// Removes the first of the signs that stands at either end, and returns it.
std::string_view take_sign(std::string_view& text, std::span<const std::string_view> signs) {
  for (const std::string_view sign : signs) {
    if (!text.starts_with(sign) && !text.ends_with(sign)) continue;
    text = trim(text.starts_with(sign) ? text.substr(sign.size()) : text.substr(0, text.size() - sign.size()));
    return sign;
  }
  return {};
}

bool is_nil(std::string_view text) { return text == "Nil" || text == "NIL" || text == "nil"; }

std::optional<double> plain_number(std::string_view text) {
  double value = 0;
  const auto [end, error] = fast_float::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size() || !std::isfinite(value)) return {};
  return value;
}

std::size_t separator_length(std::string_view text, char decimal_mark) {
  if (text.starts_with(decimal_mark == '.' ? ',' : '.')) return 1;
  for (const std::string_view separator : group_separators)
    if (text.starts_with(separator)) return separator.size();
  return 0;
}

// The digits with a decimal point and no separators, or nothing. Groups hold three digits; in India, all but the last
// hold two.
std::string ungrouped(std::string_view text, char decimal_mark) {
  std::string digits;
  std::string_view separator;
  std::size_t inner_size = 0;
  for (;;) {
    const std::size_t size = std::ranges::find_if_not(text, is_digit) - text.begin();
    digits += text.substr(0, size);
    text.remove_prefix(size);
    const std::string_view next = text.substr(0, separator_length(text, decimal_mark));
    if (next.empty()) {
      if (!separator.empty() && size != 3) return {};
      break;
    }
    if (separator.empty()) {
      if (size == 0 || size > 3 || digits[0] == '0') return {};
    } else {
      if (next != separator || (size != 3 && (size != 2 || next != ",")) || (inner_size > 0 && size != inner_size))
        return {};
      inner_size = size;
    }
    separator = next;
    text.remove_prefix(next.size());
  }
  if (text.starts_with(decimal_mark)) return digits.append(".").append(text.substr(1));
  return digits.empty() ? digits : digits.append(text);
}

}  // namespace

std::optional<Numeral> parse_number(std::string_view text, char decimal_mark) {
  if (decimal_mark == '.' || text.find('.') == std::string::npos)
    if (const auto value = plain_number(text)) return Numeral{*value, {}};
  if (text.size() > 400) return {};
  if (is_nil(text)) return Numeral{};
  std::string_view unit = take_sign(text, unit_signs);
  if (!unit.empty() && unit != "%" && text == "-") return Numeral{0, unit};
  const bool bracketed = text.size() > 2 && text.starts_with('(') && text.ends_with(')');
  if (bracketed) text = trim(text.substr(1, text.size() - 2));
  const bool negative = bracketed || !take_sign(text, minus_signs).empty();
  if (!negative && text.starts_with('+')) text.remove_prefix(1);
  if (unit.empty()) unit = take_sign(text, unit_signs);
  std::string digits = ungrouped(text, decimal_mark);
  // Moving the point gives 12.3% the very bits of 0.123, which a division may not.
  const bool shifted = unit == "%" && digits.find_first_of("eE") == std::string::npos;
  const auto value = plain_number(shifted ? digits + "e-2" : digits);
  if (!value) return {};
  return Numeral{(negative ? -*value : *value) / (unit == "%" && !shifted ? 100 : 1), unit};
}

std::optional<Numeral> parse_number_with_either_mark(std::string_view text) {
  const std::optional<Numeral> with_point = parse_number(text, '.');
  return with_point ? with_point : parse_number(text, ',');
}

double number_or_zero(std::string_view text, char decimal_mark) {
  const std::optional<Numeral> numeral = parse_number(text, decimal_mark);
  return numeral ? numeral->value : 0;
}

bool is_number(std::string_view text) {
  if (is_nil(text)) return true;
  return std::ranges::any_of(text, is_digit) && parse_number_with_either_mark(text).has_value();
}

std::optional<double> parse_degrees(std::string_view text) {
  constexpr auto hemispheres = std::to_array<std::string_view>({"N", "E", "S", "W"});
  constexpr auto marks = std::to_array<std::string_view>({":", "°", "º", "''", "'", "\"", "′", "″", " "});
  const std::string_view hemisphere = take_sign(text, hemispheres);
  const bool has_minus = hemisphere.empty() && text.starts_with('-');
  if (has_minus || text.starts_with('+')) text.remove_prefix(1);
  if (hemisphere.empty() && text.find(':') == std::string::npos && text.find("°") == std::string::npos) return {};
  std::vector<double> parts;
  while (!text.empty()) {
    const std::size_t length = std::min(text.find_first_not_of("0123456789."), text.size());
    const std::optional<double> part = plain_number(text.substr(0, length));
    if (!part || parts.size() == 3 || *part >= (parts.empty() ? 361 : 60)) return {};
    parts.push_back(*part);
    text.remove_prefix(length);
    const auto* mark = std::ranges::find_if(marks, [&](std::string_view each) { return text.starts_with(each); });
    if (mark != marks.end()) text = trim(text.substr(mark->size()));
  }
  if (parts.empty()) return {};
  // One division of whole seconds gives 50:48:00 the very bits of 50.8.
  double smallest_units = 0;
  for (const double part : parts) smallest_units = 60 * smallest_units + part;
  const double degrees = smallest_units / (parts.size() == 3 ? 3600 : parts.size() == 2 ? 60 : 1);
  return has_minus || hemisphere == "S" || hemisphere == "W" ? -degrees : degrees;
}

}  // namespace granary

#include "host/base/core/words.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "host/base/core/visible.hpp"

namespace granary {
namespace {

std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      const bool differs = (letter | ' ') != (b[j - 1] | ' ');
      diagonal = std::exchange(row[j], std::min({row[j] + 1, row[j - 1] + 1, diagonal + differs}));
    }
  }
  return row.back();
}

std::size_t characters(std::string_view utf8) {
  return std::ranges::count_if(utf8, [](char byte) { return (byte & 0xC0) != 0x80; });
}

}  // namespace

std::string format_count(double count) {
  if (!std::isfinite(count)) return format_number(count);
  std::string digits = fmt::format("{:.0f}", std::abs(count));
  for (auto at = std::ssize(digits) - 3; at > 0; at -= 3) digits.insert(at, 1, ',');
  return count <= -0.5 ? "-" + digits : digits;
}

// Three significant digits. Each limit is where rounding to three carries into another digit.
std::string format_money(double amount) {
  if (!(std::abs(amount) < 999.5e12)) return format_number(amount, 3);
  for (const auto& [size, suffix] : {std::pair{1e12, "tn"}, {1e9, "bn"}, {1e6, "M"}, {1e3, "k"}}) {
    const double scaled = amount / size;
    if (std::abs(scaled) < 0.9995) continue;
    const int decimals = (std::abs(scaled) < 99.95) + (std::abs(scaled) < 9.995);
    return fmt::format("{:.{}f}{}", scaled, decimals, suffix);
  }
  return format_number(amount, 3);
}

std::string format_percent(double fraction, int decimals) {
  return std::isnan(fraction) ? "-" : fmt::format("{:.{}f}%", 100 * fraction, decimals);
}

// Adding 0 turns -0 into 0.
std::string format_number(double value, int significant_digits) {
  return std::isnan(value) ? "-" : fmt::format("{:.{}g}", value + 0.0, significant_digits);
}

std::string join(const std::vector<std::string>& items, std::size_t most) {
  std::string text;
  for (std::size_t i = 0; i < std::min(items.size(), most); ++i) text += (i > 0 ? ", " : "") + items[i];
  return items.size() > most ? fmt::format("{} and {} more", text, items.size() - most) : text;
}

std::vector<std::string> split(std::string_view text, char separator) {
  std::vector<std::string> parts(1);
  for (const char letter : text) {
    if (letter == separator)
      parts.emplace_back();
    else
      parts.back() += letter;
  }
  return parts;
}

std::string nearest_word(std::string_view word, const std::vector<std::string>& candidates) {
  if (candidates.empty()) return {};
  return std::ranges::min(candidates, {}, [&](const std::string& other) { return edit_distance(word, other); });
}

std::string format_table(const std::vector<std::vector<std::string>>& rows, std::size_t text_columns) {
  std::vector<std::size_t> widths;
  for (const auto& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t i = 0; i < row.size(); ++i) widths[i] = std::max(widths[i], characters(visible(row[i], "")));
  }
  std::string text;
  for (const auto& row : rows) {
    std::string line;
    for (std::size_t i = 0; i < row.size(); ++i) {
      const std::string cell = visible(row[i], "");
      const std::string padding(widths[i] - characters(cell), ' ');
      line += (i < text_columns ? cell + padding : padding + cell) + "  ";
    }
    text += line.substr(0, line.find_last_not_of(' ') + 1) + '\n';
  }
  return text;
}

}  // namespace granary

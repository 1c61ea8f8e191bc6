#include "host/base/settings/toml_limits.hpp"

#include <algorithm>

#include "host/base/core/fail.hpp"
#include "host/base/core/memory.hpp"
#include "host/base/core/words.hpp"

namespace granary {
namespace {

// The parser searches a list of all the tables that headers and dotted keys have made, for each one that it adds.
constexpr std::size_t most_toml_tables = 100'000;
// A value is held by the parser and as a Setting, with its key and its place.
constexpr double bytes_per_toml_value = 400;

// The position of the last character of the string or comment that starts at `start`.
std::size_t end_of_toml_text(std::string_view toml, std::size_t start) {
  const char quote = toml[start];
  if (quote == '#') return std::min(toml.find('\n', start), toml.size()) - 1;
  const std::string triple(3, quote);
  const bool multiline = toml.substr(start).starts_with(triple);
  for (std::size_t at = start + (multiline ? 3 : 1); at < toml.size(); ++at) {
    if (quote == '"' && toml[at] == '\\')
      ++at;
    else if (multiline && toml.substr(at).starts_with(triple))
      return std::min(toml.find_first_not_of(quote, at), toml.size()) - 1;
    else if (!multiline && (toml[at] == quote || toml[at] == '\n'))
      return at;
  }
  return toml.size();
}

}  // namespace

// Outside strings and comments, only a key has several points with no comma, bracket or line end between them.
void check_toml_limits(std::string_view toml, const std::string& source) {
  std::size_t points = 0;
  std::size_t tables = 0;
  double values = 0;
  for (std::size_t at = 0; at < toml.size(); ++at) {
    const char letter = toml[at];
    if (letter == '"' || letter == '\'' || letter == '#') {
      at = end_of_toml_text(toml, at);
    } else if (letter == '.' && ++points >= most_key_parts) {
      reject("{}:{}: a key has more than {} dotted parts, which is the limit", source,
             std::ranges::count(toml.substr(0, at), '\n') + 1, most_key_parts);
    } else if (letter == ',' || letter == '=' || letter == ']' || letter == '\n') {
      if (letter == '=' || letter == ']') tables += points;
      values += letter != '\n';
      points = 0;
    }
  }
  if (tables > most_toml_tables)
    reject("{}: has more than {} dotted keys and headers, which is the limit", source, format_count(most_toml_tables));
  require_memory(values * bytes_per_toml_value, fmt::format("{}: with {} values, it", source, format_count(values)),
                 "keep large matrices in CSV files");
}

}  // namespace granary

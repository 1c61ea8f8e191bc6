#include "host/base/tables/dates.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <chrono>

#include "host/base/tables/text.hpp"

namespace granary {
namespace {

constexpr auto month_names =
    std::to_array<std::string_view>({"january", "february", "march", "april", "may", "june", "july", "august",
                                     "september", "october", "november", "december"});
constexpr auto weekday_names =
    std::to_array<std::string_view>({"monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"});

// From 1; 0 if the word begins none of the names.
int position_among(const auto& names, std::string_view word) {
  for (std::size_t i = 0; i < names.size() && word.size() >= 3; ++i)
    if (names[i].starts_with(word)) return static_cast<int>(i) + 1;
  return 0;
}

// A date's numbers, and a letter for each: Y has four digits, n one or two, C six or eight; M is a month's name. Q and
// P stand before the number of a quarter and a month (2013Q3, 2013M07).
struct DateParts {
  std::string pattern;
  std::array<int, 4> values{};

  bool add(char kind, int value) {
    if (pattern.size() == values.size()) return false;
    values[pattern.size()] = value;
    pattern += kind;
    return true;
  }

  bool add_digits(std::string_view digits) {
    if (digits.size() > 8) return false;
    int value = 0;
    for (const char digit : digits) value = 10 * value + (digit - '0');
    constexpr std::string_view letter_by_length = "?nn?Y?C?C";  // No pattern has a '?'.
    return add(letter_by_length[digits.size()], value);
  }

  bool add_word(const std::string& word) {
    if (const int month = position_among(month_names, word)) return add('M', month);
    if (word == "q" || word == "m") return add(word == "q" ? 'Q' : 'P', 0);
    return word == "st" || word == "nd" || word == "rd" || word == "th" || word == "of" || word == "fy" ||
           word == "cy" || position_among(weekday_names, word) > 0;
  }
};

std::string_view without_time(std::string_view text) {
  const std::size_t colon = text.find(':');
  if (colon == std::string::npos) return text;
  const std::size_t gap = text.find_last_of(" T", colon);
  return gap != std::string::npos && colon - gap <= 3 ? text.substr(0, gap) : text;
}

DateParts parts_of(std::string_view text) {
  DateParts parts;
  while (!text.empty()) {
    const bool digits = is_digit(text[0]);
    const std::size_t length = std::ranges::find_if_not(text, digits ? is_digit : is_letter) - text.begin();
    const std::string_view token = text.substr(0, length);
    if (token.empty()) {
      if (std::string_view(" -/.,").find(text[0]) == std::string::npos) return {};
      text.remove_prefix(1);
      continue;
    }
    const bool understood = digits ? parts.add_digits(token) : parts.add_word(lower_case(token));
    if (!understood) return {};
    text.remove_prefix(length);
  }
  return parts;
}

std::optional<Date> valid_date(int year, int month, int day) {
  if (year < 1000 || year > 2999 || month > 12 || day > 31) return {};
  if (!(std::chrono::year(year) / month / day).ok()) return {};
  return Date{year, month, day};
}

int full_year(int year) { return year >= 100 ? year : year + (year < 50 ? 2000 : 1900); }

std::size_t digits_at(std::string_view text, std::size_t at) {
  return std::min(text.find_first_not_of("0123456789", at), text.size()) - std::min(at, text.size());
}

// The length of the "/14" or "-2014" that makes a season of the year before it, or else 0.
std::size_t season_length(std::string_view text, int year) {
  for (const std::string_view joint : {"/", "-", "\u2013", "_", "."})
    for (const std::string& next : {std::to_string(year + 1), fmt::format("{:02}", (year + 1) % 100)})
      if (text.starts_with(std::string(joint) + next) && digits_at(text, joint.size()) == next.size())
        return joint.size() + next.size();
  return 0;
}

std::string without_joints(std::string_view text) {
  const std::size_t first = text.find_first_not_of(" _-.,:/");
  if (first == std::string::npos) return {};
  return std::string(text.substr(first, text.find_last_not_of(" _-,:/") + 1 - first));
}

// Two digits are a year after FY and its like, or as a season that stands alone.
bool may_be_short_year(std::string_view before, std::size_t season, std::string_view after) {
  const std::string prefix = lower_case(trim(before));
  if (prefix.empty()) return season > 0 && std::ranges::none_of(after, is_digit);
  constexpr auto prefixes = std::to_array<std::string_view>({"fy", "cy", "ay", "uy", "py", "ry", "uwy", "fy'", "'"});
  return std::ranges::count(prefixes, prefix) > 0;
}

}  // namespace

int Date::days() const {
  return static_cast<int>(std::chrono::sys_days(std::chrono::year(year) / month / day).time_since_epoch().count());
}

Date Date::from_days(int days) {
  const std::chrono::year_month_day date{std::chrono::sys_days(std::chrono::days(days))};
  return {static_cast<int>(date.year()), static_cast<int>(static_cast<unsigned>(date.month())),
          static_cast<int>(static_cast<unsigned>(date.day()))};
}

std::string Date::iso() const { return fmt::format("{:04}-{:02}-{:02}", year, month, day); }

std::optional<Date> parse_date(std::string_view text, DateOrder order) {
  if (text.empty() || text.size() > 60 || text.starts_with('-')) return {};
  const auto [pattern, values] = parts_of(without_time(text));
  const auto [a, b, c, rest] = values;
  if (pattern == "Ynn" || pattern == "YMn") return valid_date(a, b, c);
  if (pattern == "Yn" && text.find_first_of(".,") != std::string::npos && text.size() != 7) return {};  // 2013.1
  if (pattern == "Yn" || pattern == "YM") return valid_date(a, b, 1);
  if (pattern == "nY" || pattern == "MY" || pattern == "Mn") return valid_date(full_year(b), a, 1);
  if (pattern == "nMY" || pattern == "nMn") return valid_date(full_year(c), b, a);
  if (pattern == "MnY" || pattern == "Mnn") return valid_date(full_year(c), a, b);
  if (pattern == "YQn") return valid_date(a, 3 * c - 2, 1);
  if (pattern == "QnY") return valid_date(c, 3 * b - 2, 1);
  if (pattern == "nQY") return valid_date(c, 3 * a - 2, 1);
  if (pattern == "YPn") return valid_date(a, c, 1);
  if (pattern == "Y") return valid_date(a, 1, 1);
  if (pattern == "C")
    return a < 1000000 ? valid_date(a / 100, a % 100, 1) : valid_date(a / 10000, a / 100 % 100, a % 100);
  if (pattern != "nnY" && pattern != "nnn") return {};
  const bool day_first = a > 12 || (b <= 12 && order == DateOrder::day_first);
  return day_first ? valid_date(full_year(c), b, a) : valid_date(full_year(c), a, b);
}

std::optional<int> parse_year(std::string_view text) {
  if (text.size() > 20 || text.starts_with('-')) return {};
  std::string plain(text);
  if (const std::size_t dash = plain.find("\u2013"); dash != std::string::npos) plain.replace(dash, 3, "-");
  if (plain.size() > 5 && (plain[1] == ',' || plain[1] == '.' || plain[1] == ' ') && is_digit(plain[0]))
    plain.erase(1, 1);  // A spreadsheet's number format makes 2,013.00 of a year.
  if (plain.size() == 5 && plain[1] == ',') plain.erase(1, 1);
  const auto [pattern, values] = parts_of(plain);
  const int year = values[0];
  const bool decimal = plain.find_first_of(".,") != std::string::npos;
  const bool whole = pattern == "Y" || (decimal && pattern == "Yn" && values[1] == 0);
  const bool season =
      !decimal && ((pattern == "Yn" && values[1] == (year + 1) % 100) || (pattern == "YY" && values[1] == year + 1));
  if (!(whole || season) || year < 1000 || year > 2999) return {};
  return year;
}

std::optional<YearInText> find_year(std::string_view text) {
  if (text.size() > 100) return {};
  for (std::size_t at = 0; at < text.size(); at += std::max<std::size_t>(digits_at(text, at), 1)) {
    const std::size_t digits = digits_at(text, at);
    if (digits != 2 && digits != 4) continue;
    const int written = std::stoi(std::string(text.substr(at, digits)));
    const int year = digits == 2 ? full_year(written) : written;
    const std::size_t season = season_length(text.substr(at + digits), year);
    std::string_view before = text.substr(0, at);
    std::string_view after = text.substr(at + digits + season);
    if (year < 1800 || year > 2199 || (digits == 2 && !may_be_short_year(before, season, after))) continue;
    // Digits that run on make a date, a range of years or a decimal number of it.
    const bool runs_on =
        after.size() > 1 && after[0] != ' ' && after[0] != '(' && after[0] != '[' && is_digit(after[1]);
    const bool follows_digits = at > 1 && text[at - 1] != ' ' && is_digit(text[at - 2]);
    if (runs_on || follows_digits || find_year(after)) return {};
    if (before.ends_with('(') && after.starts_with(')')) {
      before.remove_suffix(1);
      after.remove_prefix(1);
    }
    return YearInText{year, std::string(trim(without_joints(before) + " " + without_joints(after)))};
  }
  return {};
}

std::optional<int> parse_month(std::string_view text) {
  if (text.starts_with('-')) return {};
  const auto [pattern, values] = parts_of(text);
  const bool whole = pattern == "n" || pattern == "M" || (pattern == "nn" && values[1] == 0);
  if (!whole || values[0] < 1 || values[0] > 12) return {};
  return values[0];
}

}  // namespace granary

#include "host/base/settings/settings.hpp"

#include <algorithm>
#include <cmath>

#include "host/base/core/fail.hpp"
#include "host/base/core/words.hpp"

namespace granary {

bool Range::holds(double value) const {
  return (open_low ? value > low : value >= low) && (open_high ? value < high : value <= high);
}

std::string Range::describe() const {
  std::string text;
  if (std::isfinite(low)) text = fmt::format("{} {} and ", open_low ? "above" : "at least", low);
  if (std::isfinite(high)) return text + fmt::format("{} {}", open_high ? "below" : "at most", high);
  return open_high ? text + "finite" : text.substr(0, text.rfind(" and "));
}

void Setting::reject(const std::string& problem) const {
  granary::reject("{}: {}{}{}", place_, key_, key_.empty() ? "" : ": ", problem);
}

void Setting::require(Kind kind, const char* what) const {
  if (kind_ != kind) reject(fmt::format("must be {}, not {}", what, written().substr(0, 60)));
}

void Setting::allow(const std::vector<std::string>& keys) const {
  require(Kind::table, "a table");
  for (const Setting& item : items_)
    if (std::ranges::count(keys, item.key_) == 0)
      granary::reject("{}: the key '{}' is unknown or does not apply here; the nearest valid key is '{}' (valid: {})",
                      item.place_, item.key_, nearest_word(item.key_, keys), join(keys));
}

const Setting* Setting::find(const std::string& key) const {
  require(Kind::table, "a table");
  const auto found = std::ranges::find(items_, key, &Setting::key_);
  return found == items_.end() ? nullptr : &*found;
}

const Setting& Setting::at(const std::string& key) const {
  const Setting* found = find(key);
  if (found == nullptr) reject(fmt::format("the key '{}' is missing", key));
  return *found;
}

const Setting& Setting::table(const std::string& key) const {
  static const Setting empty;
  const Setting* found = find(key);
  return found != nullptr ? *found : empty;
}

const std::vector<Setting>& Setting::items() const {
  if (kind_ != Kind::table) require(Kind::list, "a list");
  return items_;
}

const std::vector<Setting>& Setting::tables(const std::string& key) const {
  static const std::vector<Setting> none;
  const Setting* found = find(key);
  if (found == nullptr) return none;
  if (found->kind_ != Kind::list) found->reject(fmt::format("must be a list of tables, each headed [[{}]]", key));
  return found->items_;
}

double Setting::number(Range range) const {
  if (kind_ != Kind::integer) require(Kind::real, "a number");
  const double value =
      kind_ == Kind::real ? std::get<double>(value_) : static_cast<double>(std::get<std::int64_t>(value_));
  if (!range.holds(value)) reject(fmt::format("must be {}, not {}", range.describe(), value));
  return value;
}

std::int64_t Setting::integer(std::int64_t low, std::int64_t high) const {
  const bool whole = kind_ == Kind::real && number() == std::floor(number()) && std::abs(number()) < 0x1p63;
  if (!whole) require(Kind::integer, "a whole number");
  const std::int64_t value = whole ? static_cast<std::int64_t>(number()) : std::get<std::int64_t>(value_);
  if (value < low) reject(fmt::format("must be at least {}, not {}", low, value));
  if (value > high) reject(fmt::format("must be at most {}, not {}", high, value));
  return value;
}

bool Setting::flag() const {
  require(Kind::flag, "true or false");
  return std::get<bool>(value_);
}

const std::string& Setting::text() const {
  require(Kind::text, "text in quotes");
  return std::get<std::string>(value_);
}

std::size_t Setting::choice(const std::vector<std::string>& choices) const {
  const auto found = std::ranges::find(choices, text());
  if (found == choices.end())
    reject(fmt::format("'{}' is not one of {}; the nearest is '{}'", text(), join(choices, 20),
                       nearest_word(text(), choices)));
  return found - choices.begin();
}

std::filesystem::path Setting::path() const { return folder_ / text(); }

Data Setting::data() const { return data_ ? *data_ : Data(path()); }

std::vector<double> Setting::numbers(Range range) const {
  require(Kind::list, "a list of numbers");
  std::vector<double> all;
  all.reserve(items_.size());
  for (const Setting& item : items_) all.push_back(item.number(range));
  return all;
}

std::vector<std::string> Setting::texts() const {
  require(Kind::list, "a list of texts");
  std::vector<std::string> all;
  all.reserve(items_.size());
  for (const Setting& item : items_) all.push_back(item.text());
  return all;
}

std::string Setting::written() const {
  if (kind_ == Kind::text) return toml_string(text());
  if (kind_ == Kind::integer) return std::to_string(std::get<std::int64_t>(value_));
  if (kind_ == Kind::real) return toml_number(std::get<double>(value_));
  if (kind_ == Kind::flag) return flag() ? "true" : "false";
  std::vector<std::string> parts;
  parts.reserve(items_.size());
  for (const Setting& item : items_)
    parts.push_back(kind_ == Kind::table ? toml_string(item.key_) + " = " + item.written() : item.written());
  return kind_ == Kind::table ? "{" + join(parts) + "}" : "[" + join(parts) + "]";
}

double Setting::number_or(const std::string& key, double otherwise, Range range) const {
  return optional_number(key, range).value_or(otherwise);
}

std::optional<double> Setting::optional_number(const std::string& key, Range range) const {
  return find(key) != nullptr ? std::optional(at(key).number(range)) : std::nullopt;
}

std::int64_t Setting::integer_or(const std::string& key, std::int64_t otherwise, std::int64_t low,
                                 std::int64_t high) const {
  return find(key) != nullptr ? at(key).integer(low, high) : otherwise;
}

bool Setting::flag_or(const std::string& key, bool otherwise) const {
  return find(key) != nullptr ? at(key).flag() : otherwise;
}

std::string Setting::text_or(const std::string& key, const std::string& otherwise) const {
  return find(key) != nullptr ? at(key).text() : otherwise;
}

std::string toml_string(const std::string& text) {
  std::string quoted = "\"";
  for (const char letter : text) {
    if (letter == '"' || letter == '\\') quoted += '\\';
    const bool control = static_cast<unsigned char>(letter) < ' ' || letter == 0x7F;
    quoted += control ? fmt::format("\\u{:04X}", static_cast<int>(letter)) : std::string(1, letter);
  }
  return quoted + '"';
}

std::string toml_number(double value) { return fmt::format("{}", value + 0.0); }

}  // namespace granary

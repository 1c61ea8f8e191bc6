// An option's member, to and from words.
#include <charconv>
#include <cmath>

#include "host/api/options.hpp"
#include "host/base/core/fail.hpp"
#include "host/base/core/words.hpp"
#include "host/base/tables/text.hpp"

namespace granary::api {
namespace {

template <class T>
bool read_whole(std::string word, T& into) {
  std::erase(word, '_');
  const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), into);
  return error == std::errc() && end == word.data() + word.size();
}

template <class T>
void read_word(const std::string& flag, const std::string& word, T& into) {
  if constexpr (std::is_same_v<T, bool>) {
    into = true;
  } else if constexpr (std::is_same_v<T, double>) {
    if (!read_whole(word, into) || std::isnan(into)) reject("{}: '{}' is not a number", flag, word);
  } else if constexpr (std::is_integral_v<T>) {
    if (read_whole(word, into)) return;
    using Limits = std::numeric_limits<T>;
    const double too_large = std::ldexp(1.0, Limits::digits);
    double value = 0;
    if (!read_whole(word, value) || value != std::floor(value) || value < Limits::min() || value >= too_large)
      reject("{}: '{}' is not a whole number from {} to {}", flag, word, Limits::min(), Limits::max());
    into = static_cast<T>(value);
  } else if constexpr (std::is_same_v<T, StudyInput> || std::is_same_v<T, ResultInput>) {
    into = std::filesystem::path(word);
  } else {
    into = word;
  }
}

template <class T>
void read_word(const std::string& flag, const std::string& word, std::optional<T>& into) {
  read_word(flag, word, into.emplace());
}

template <class T>
void read_word(const std::string& flag, const std::string& word, std::vector<T>& into) {
  read_word(flag, word, into.emplace_back());
}

std::string word_of(const std::string& text) { return text; }
std::string word_of(const std::filesystem::path& file) { return file.string(); }
std::string word_of(const Data& data) { return data.name().empty() && !data.is_file() ? "a table" : data.name(); }
std::string word_of(bool raised) { return raised ? "true" : ""; }
std::string word_of(int number) { return std::to_string(number); }
std::string word_of(std::uint64_t number) { return std::to_string(number); }
std::string word_of(double number) { return toml_number(number); }
std::string word_of(const StudyInput& input) {
  return std::holds_alternative<Study>(input) ? "study" : std::get<std::filesystem::path>(input).string();
}
std::string word_of(const ResultInput& input) {
  return std::holds_alternative<Result>(input) ? "result" : std::get<std::filesystem::path>(input).string();
}

template <class T>
std::vector<std::string> words_of(const T& value) {
  const std::string word = word_of(value);
  return word.empty() ? std::vector<std::string>{} : std::vector{word};
}

template <class T>
std::vector<std::string> words_of(const std::optional<T>& value) {
  return value ? std::vector{word_of(*value)} : std::vector<std::string>{};
}

template <class T>
std::vector<std::string> words_of(const std::vector<T>& values) {
  std::vector<std::string> words;
  words.reserve(values.size());
  for (const T& value : values) words.push_back(word_of(value));
  return words;
}

template <class... T>
bool is_any_of(const Field& field) {
  return (std::holds_alternative<T*>(field) || ...);
}

}  // namespace

bool Option::is_list() const {
  return is_any_of<std::vector<double>, std::vector<std::string>, std::vector<std::filesystem::path>,
                   std::vector<Data>>(field_);
}

void Option::read(const std::string& word) const {
  const bool has_numbers = is_any_of<std::vector<double>>(field_);
  std::string_view list = word;
  if (one_word_) {
    std::visit([](auto* member) { *member = std::remove_pointer_t<decltype(member)>(); }, field_);
    if (list.starts_with('[') && list.ends_with(']') && has_numbers) list = list.substr(1, list.size() - 2);
  }
  for (const std::string& part : commas_ || has_numbers ? split(list, ',') : std::vector{word}) {
    const std::string item = has_numbers ? std::string(trim(part)) : part;
    std::visit([&](auto* member) { read_word(flag(), item, *member); }, field_);
  }
}

std::vector<std::string> Option::words() const {
  return std::visit([](const auto* member) { return words_of(*member); }, field_);
}

std::string Option::as_toml() const {
  const bool is_number = is_any_of<bool, int, std::uint64_t, double, std::optional<int>, std::optional<std::uint64_t>,
                                   std::optional<double>, std::vector<double>>(field_);
  std::vector<std::string> items = words();
  if (!is_number)
    for (std::string& item : items) item = toml_string(item);
  return is_list() ? "[" + join(items) + "]" : items.front();
}

}  // namespace granary::api

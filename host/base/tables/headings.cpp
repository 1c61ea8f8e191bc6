#include "host/base/tables/headings.hpp"

#include <algorithm>

#include "host/base/core/fail.hpp"
#include "host/base/core/words.hpp"
#include "host/base/tables/text.hpp"

namespace granary {

std::string name_key(std::string_view name) {
  std::string key = lower_case(trim(name));
  if (key.size() > 1 && key.ends_with('.')) key.pop_back();
  std::ranges::replace_if(key, [](char c) { return c == '\t' || c == '\n'; }, ' ');
  key.erase(std::unique(key.begin(), key.end(), [](char a, char b) { return a == ' ' && b == ' '; }), key.end());
  return key;
}

std::string header_key(std::string_view header) {
  std::string key;
  int depth = 0;
  for (const char letter : name_key(header)) {
    depth += (letter == '(' || letter == '[') - (letter == ')' || letter == ']');
    if (depth <= 0 && (is_letter(letter) || is_digit(letter) || (letter & 0x80) != 0)) key += letter;
  }
  for (const std::string_view currency : {"usd", "cad", "eur", "€", "£"})
    if (key.size() > currency.size() + 3 && key.ends_with(currency)) key.erase(key.size() - currency.size());
  return key;
}

bool header_is(std::string_view header, std::initializer_list<std::string_view> keys) {
  return std::ranges::count(keys, header_key(header)) > 0;
}

bool states_units(std::string_view header) {
  return header_is(header, {"unit", "units", "uom", "unitofmeasure", "scalarfactor", "scale", "multiplier", "einheit",
                            "unité", "unidad", "unidade"});
}

// The name speaks first. A part gives the kind only if it is nothing but a unit, since it may be a title.
Unit unit_in(const Heading& heading) {
  Unit unit = parse_unit(heading.name);
  for (const std::string& text : heading.parts) {
    const Unit part = parse_unit(text);
    if (!unit.kind && part.subject.empty()) unit.kind = part.kind;
    const bool same_kind = (part.kind == ColumnKind::rate) == (unit.kind == ColumnKind::rate);
    if (!unit.scale && same_kind) unit.scale = part.scale;
    if (unit.currency.empty()) unit.currency = part.currency;
    if (unit.unknown.empty() && part.subject.empty()) unit.unknown = part.unknown;
  }
  return unit;
}

ColumnChoices::ColumnChoices(const std::vector<std::string>& words, const std::vector<std::string>& roles) {
  for (const std::string& word : words) {
    const std::size_t equals = word.find('=');
    if (equals == std::string::npos || equals + 1 == word.size())
      reject("--column {}: write ROLE=NAME, where ROLE is one of {}", word, join(roles));
    const std::string role = name_key(word.substr(0, equals));
    if (std::ranges::count(roles, role) == 0)
      reject("--column {}: '{}' is not a role; the nearest is '{}', of {}", word, role, nearest_word(role, roles),
             join(roles));
    if (!names(role).empty()) reject("--column {}: the role '{}' is given twice", word, role);
    chosen_.emplace_back(role, word.substr(equals + 1));
  }
}

std::string ColumnChoices::names(const std::string& role) const {
  for (const auto& [key, names] : chosen_)
    if (key == role) return names;
  return {};
}

bool ColumnChoices::mentions(const std::string& name) const {
  return std::ranges::any_of(
      chosen_, [&](const auto& choice) { return std::ranges::count(split(choice.second, ','), name) > 0; });
}

ColumnChoices ColumnChoices::without(const std::string& role) const {
  ColumnChoices rest = *this;
  std::erase_if(rest.chosen_, [&](const auto& choice) { return choice.first == role; });
  return rest;
}

HeadingIndex::HeadingIndex(const std::vector<Heading>& headings) {
  for (const auto& [name, parts] : headings) {
    Keys keys{name, name_key(name), header_key(name), {parse_unit(name).subject}};
    for (const std::string& part : parts) {
      keys.loose.push_back(header_key(part));
      keys.loose.push_back(parse_unit(part).subject);
      keys.loose.push_back(header_key(part) + keys.header);
    }
    keys_.push_back(std::move(keys));
  }
}

std::vector<std::size_t> HeadingIndex::named(const std::string& name) const {
  std::vector<std::size_t> found;
  for (const auto& [key, wanted] :
       {std::pair{&Keys::exact, name}, {&Keys::name, name_key(name)}, {&Keys::header, header_key(name)}}) {
    for (std::size_t column = 0; column < keys_.size() && !wanted.empty(); ++column)
      if (keys_[column].*key == wanted) found.push_back(column);
    if (!found.empty()) break;
  }
  return found;
}

std::vector<std::size_t> HeadingIndex::loosely_named(const std::string& name) const {
  std::vector<std::size_t> found;
  const std::string wanted = header_key(name);
  for (std::size_t column = 0; column < keys_.size() && !wanted.empty(); ++column)
    if (std::ranges::count(keys_[column].loose, wanted) > 0) found.push_back(column);
  return found;
}

std::vector<std::vector<std::size_t>> HeadingIndex::matching(const Role& role, bool loosely) const {
  std::vector<std::vector<std::size_t>> groups;
  groups.push_back(loosely ? loosely_named(role.name) : named(role.name));
  for (const std::string& synonym : role.synonyms) groups.push_back(loosely ? loosely_named(synonym) : named(synonym));
  return groups;
}

bool HeadingIndex::has_match(const Role& role) const {
  const auto any = [](const std::vector<std::size_t>& group) { return !group.empty(); };
  return std::ranges::any_of(matching(role, false), any) || std::ranges::any_of(matching(role, true), any);
}

}  // namespace granary

#include <toml++/toml.h>

#include <algorithm>
#include <span>

#include "host/base/core/fail.hpp"
#include "host/base/core/words.hpp"
#include "host/base/settings/settings.hpp"
#include "host/base/settings/toml_limits.hpp"
#include "host/base/tables/text.hpp"

namespace granary {

struct SettingBuilder {
  using Kind = Setting::Kind;
  using Path = std::span<const std::string>;

  // Each item of a list keeps a copy of its key and its place, so neither may be long.
  static constexpr std::size_t longest_key = 1000;
  static constexpr std::size_t longest_place = 200;

  std::string source;
  std::filesystem::path folder;
  bool from_file = true;  // Or else from an override, which has no lines.
  std::span<const std::string> member_of_line;

  [[nodiscard]] std::string place_of(std::size_t line) const {
    if (member_of_line.empty()) return fmt::format("{}:{}", source, line);
    return source + member_of_line[std::clamp<std::size_t>(line, 1, member_of_line.size()) - 1];
  }

  [[nodiscard]] Setting build(const toml::node& node, const std::string& key) const {
    if (key.size() > longest_key)
      granary::reject("{}: a key has {} characters, and the limit is {}", place_of(node.source().begin.line),
                      format_count(key.size()), format_count(longest_key));
    Setting made;
    made.key_ = key;
    made.overridden_ = !from_file;
    made.place_ = from_file && !key.empty() ? place_of(node.source().begin.line) : source;
    if (const auto* table = node.as_table()) {
      for (const auto& [name, child] : in_file_order(*table)) made.items_.push_back(build(*child, name));
    } else if (const auto* list = node.as_array()) {
      made.kind_ = Kind::list;
      made.items_.reserve(list->size());
      for (const toml::node& child : *list) made.items_.push_back(build(child, key));
    } else if (const auto* text = node.as_string()) {
      made.kind_ = Kind::text;
      made.value_ = text->get();
      made.folder_ = folder;
    } else if (const auto* integer = node.as_integer()) {
      made.kind_ = Kind::integer;
      made.value_ = integer->get();
    } else if (const auto* real = node.as_floating_point()) {
      made.kind_ = Kind::real;
      made.value_ = real->get();
    } else if (const auto* flag = node.as_boolean()) {
      made.kind_ = Kind::flag;
      made.value_ = flag->get();
    } else {
      made.reject("write a date or time as text in quotes");
    }
    return made;
  }

  static std::vector<std::pair<std::string, const toml::node*>> in_file_order(const toml::table& table) {
    std::vector<std::pair<std::string, const toml::node*>> entries;
    for (const auto& [name, child] : table) entries.emplace_back(name.str(), &child);
    std::ranges::stable_sort(
        entries, [](const auto& a, const auto& b) { return a.second->source().begin < b.second->source().begin; });
    return entries;
  }

  // What does not parse as a TOML value is text, so that copula=t needs no quotes.
  [[nodiscard]] Setting value_of(const std::string& text, const std::string& key) const {
    if (text.find_first_of("{\n") != std::string::npos) check_toml_limits(text, source);
    try {
      return build(*toml::parse("value = " + text).get("value"), key);
    } catch (const toml::parse_error&) {
      return build(toml::value<std::string>(text), key);
    }
  }

  static bool is_named(const Setting& item, const std::string& name) {
    if (item.kind_ != Kind::table) return false;
    const std::string region = item.text_or("region", "");
    return item.text_or("name", region) == name || region + "/" + item.text_or("group", "") == name;
  }

  // Returns how many values were set.
  static int assign_in_list(Setting& list, Path path, const Setting& value) {
    std::vector<Setting*> chosen;
    for (Setting& item : list.items_)
      if (path.size() > 1 && is_named(item, path[0])) chosen.push_back(&item);
    // Models may be named "1", "2" and so on, so a number is never taken for a model's position.
    const bool has_names = !list.items_.empty() && list.items_[0].kind_ == Kind::table && list.key_ == "model";
    for (std::size_t i = 0; i < list.items_.size() && chosen.empty() && !has_names; ++i)
      if (path.size() > 1 && path[0] == std::to_string(i + 1)) chosen.push_back(&list.items_[i]);
    int count = 0;
    for (Setting* item : chosen) count += assign(*item, path.subspan(1), value, true);
    if (chosen.empty())
      for (Setting& item : list.items_) count += assign(item, path, value, list.key_ == "case");
    return count;
  }

  // Missing tables are made only in a place that was named, never in every item of a list.
  static int assign(Setting& node, Path path, const Setting& value, bool make_tables) {
    if (node.kind_ == Kind::list) return assign_in_list(node, path, value);
    node.require(Kind::table, "a table");
    auto child = std::ranges::find(node.items_, path[0], &Setting::key_);
    if (path.size() == 1) {
      (child == node.items_.end() ? node.items_.emplace_back() : *child) = value;
      return 1;
    }
    if (child != node.items_.end()) return assign(*child, path.subspan(1), value, true);
    const auto cases = std::ranges::find(node.items_, "case", &Setting::key_);
    if (cases != node.items_.end() && path[0] != "simulation") return assign(*cases, path, value, true);
    if (!make_tables) return 0;
    Setting& table = node.items_.emplace_back();
    table.key_ = path[0];
    table.place_ = value.place_;
    return assign(table, path.subspan(1), value, true);
  }
};

Setting Setting::parse(const std::string& toml, const std::string& source, const std::filesystem::path& folder) {
  check_toml_limits(toml, source);
  try {
    return SettingBuilder{source, folder}.build(toml::parse(toml), "");
  } catch (const toml::parse_error& error) {
    granary::reject("{}:{}:{}: not valid TOML: {}", source, error.source().begin.line, error.source().begin.column,
                    error.description());
  }
}

Setting Setting::parse_written(const std::string& toml, const std::string& source,
                               const std::vector<std::string>& member_of_line) {
  const SettingBuilder builder{.source = source, .member_of_line = member_of_line};
  try {
    return builder.build(toml::parse(toml), "");
  } catch (const toml::parse_error& error) {
    granary::reject("{}: {}", builder.place_of(error.source().begin.line), error.description());
  }
}

Setting Setting::load(const Data& file, const std::vector<std::string>& overrides, Notes& notes) {
  if (file.columns() != nullptr) granary::reject("{}: settings are TOML text, not a table", file.name());
  const std::filesystem::path folder = file.is_file() ? std::filesystem::path(file.name()).parent_path() : "";
  Setting root = parse(read_text(file, notes), file.name(), folder);
  for (const std::string& assignment : overrides) root.assign(assignment);
  return root;
}

void Setting::assign_data(const std::string& path, const Data& input, const std::string& origin) {
  const std::vector<std::string> keys = split(path, '.');
  const SettingBuilder builder{fmt::format("{} {}={}", origin, path, toml_string(input.name())), {}, false};
  Setting value = builder.build(toml::value<std::string>(input.name()), keys.back());
  value.data_ = std::make_shared<const Data>(input);
  SettingBuilder::assign(*this, keys, value, true);
}

void Setting::assign(const std::string& assignment, const std::string& origin) {
  const std::size_t equals = assignment.find('=');
  const bool is_long = assignment.size() > SettingBuilder::longest_place;
  const SettingBuilder builder{
      origin + " " + assignment.substr(0, SettingBuilder::longest_place) + (is_long ? "..." : ""), {}, false};
  const std::vector<std::string> path = split(assignment.substr(0, equals), '.');
  if (equals == std::string::npos || std::ranges::count(path, "") > 0)
    granary::reject("{}: must have the form table.key=value", builder.source);
  if (path.size() > most_key_parts)
    granary::reject("{}: a key has more than {} dotted parts, which is the limit", builder.source, most_key_parts);
  if (SettingBuilder::assign(*this, path, builder.value_of(assignment.substr(equals + 1), path.back()), true) == 0)
    granary::reject("{}: nothing in {} matches '{}'", builder.source, place_, assignment.substr(0, equals));
}

}  // namespace granary

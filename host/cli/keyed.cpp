#include "host/cli/keyed.hpp"

#include "host/base/core/words.hpp"

namespace granary::cli {

void KeyedOptions::add_file(Command command, const std::string& help) {
  command.option("file", "FILE", file_, help).required();
  command.option("--set", "TABLE.KEY=VALUE", assignments_, "Set a key of the TOML file");
}

void KeyedOptions::add(Command command, const std::string& option, const std::string& placeholder,
                       const std::string& key, Value value, const std::string& help) {
  command.option(option, placeholder, entries_.emplace_back(Entry{option, key, value}).words, help);
}

void KeyedOptions::add_flag(Command command, const std::string& option, const std::string& assignment,
                            const std::string& help) {
  command.flag(option, entries_.emplace_back(Entry{option, assignment}).raised, help);
}

// A list gathers all the words given; any other option takes the last.
std::string KeyedOptions::as_toml(const Entry& entry) {
  if (entry.value == Value::text) return toml_string(entry.words.back());
  if (entry.value == Value::count) {
    std::uint64_t count = 0;
    parse_word(entry.option, entry.words.back(), count);
    return std::to_string(count);
  }
  const auto number = [&](const std::string& word) {
    double value = 0;
    parse_word(entry.option, word, value);
    return toml_number(value);
  };
  if (entry.value == Value::number) return number(entry.words.back());
  std::vector<std::string> items;
  for (const std::string& word : entry.words)
    for (const std::string& part : split(word, ','))
      items.push_back(entry.value == Value::texts ? toml_string(part) : number(part));
  return "[" + join(items) + "]";
}

Setting KeyedOptions::load(Notes& notes) const {
  Setting root = file_.extension() == ".toml" || file_.extension() == ".TOML"
                     ? Setting::load(file_, {}, notes)
                     : Setting::parse("data.file = " + toml_string(file_.string()), "the command line");
  for (const Entry& entry : entries_) {
    if (entry.raised) root.assign(entry.key, entry.option);
    if (!entry.words.empty()) root.assign(entry.key + "=" + as_toml(entry), entry.option);
  }
  for (const std::string& assignment : assignments_) root.assign(assignment);
  return root;
}

}  // namespace granary::cli

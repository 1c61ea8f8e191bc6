#pragma once

#include <list>

#include "host/cli/command.hpp"

namespace granary::cli {

/// For a command that takes either a table or a TOML file. Each option stands for a key of that file, so that one
/// reader checks both, and its messages name the option or the line.
class KeyedOptions {
 public:
  enum class Value { number, numbers, count, text, texts };

  /// Adds the positional file and --set.
  void add_file(Command command, const std::string& help);
  void add(Command command, const std::string& option, const std::string& placeholder, const std::string& key,
           Value value, const std::string& help);
  /// A flag that stands for an assignment, such as "data.intercept=false".
  void add_flag(Command command, const std::string& option, const std::string& assignment, const std::string& help);

  /// The TOML file, or for any other file a [data] table that names it, with the options applied.
  [[nodiscard]] Setting load(Notes& notes) const;

 private:
  struct Entry {
    std::string option;
    std::string key;
    Value value;
    std::vector<std::string> words;
    bool raised = false;
  };
  static std::string as_toml(const Entry& entry);

  std::filesystem::path file_;
  std::vector<std::string> assignments_;
  std::list<Entry> entries_;
};

}  // namespace granary::cli

#pragma once

#include <filesystem>

#include "host/base/settings/settings.hpp"
#include "host/pool/study/names.hpp"

/// Kinds of key that several tables of a study have.
namespace granary {

/// The value that one of the enumeration's words stands for.
template <class Enum>
Enum read_choice(const Setting& word) {
  return static_cast<Enum>(word.choice(words_for(Enum{})));
}

/// The same for a key that may be left out.
template <class Enum>
Enum read_choice_or(const Setting& table, const std::string& key, Enum otherwise) {
  const Setting* word = table.find(key);
  return word != nullptr ? read_choice<Enum>(*word) : otherwise;
}

/// The key `group` of a series or a treaty; empty if it is left out.
inline std::string read_group_key(const Setting& table) {
  const Setting* word = table.find("group");
  if (word == nullptr) return {};
  const std::vector<std::string> groups{"retained", "ceded"};
  return groups[word->choice(groups)];
}

/// The file that a key names. Throws InputError if there is none.
inline std::filesystem::path existing_file_of(const Setting& value) {
  if (!std::filesystem::exists(value.path())) value.reject("there is no file " + value.path().string());
  return value.path();
}

}  // namespace granary

#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "host/base/tables/units.hpp"

/// Columns' headers, and how they are matched to the roles that a command needs filled.
namespace granary {

struct Heading {
  std::string name;
  /// Other words that stand over the column: those of a second header row, or of a row of units.
  std::vector<std::string> parts;
};

/// What the name and the parts together say of the column's unit.
Unit unit_in(const Heading& heading);

/// What a column is for, and the headers that it goes by, the likeliest first. The role's name counts as the first.
/// Headers match regardless of case, spacing, punctuation and a unit.
struct Role {
  std::string name;
  std::vector<std::string> synonyms;
  ColumnKind kind = ColumnKind::key;
};

/// The words given to --column, each ROLE=NAME[,NAME].
class ColumnChoices {
 public:
  ColumnChoices() = default;
  /// Throws InputError for a word of another form, or a role that is not among `roles`.
  ColumnChoices(const std::vector<std::string>& words, const std::vector<std::string>& roles);
  /// What follows "role=", or nothing.
  [[nodiscard]] std::string names(const std::string& role) const;
  /// Whether any role is given this name.
  [[nodiscard]] bool mentions(const std::string& name) const;
  /// The same, less the choice for one role.
  [[nodiscard]] ColumnChoices without(const std::string& role) const;

 private:
  std::vector<std::pair<std::string, std::string>> chosen_;
};

/// Finds headings by name.
class HeadingIndex {
 public:
  HeadingIndex() = default;
  explicit HeadingIndex(const std::vector<Heading>& headings);

  /// The headings whose name is this one. The closest spelling that finds any decides.
  [[nodiscard]] std::vector<std::size_t> named(const std::string& name) const;
  /// The headings with this name once a unit at its end is taken away, or with a part of this name.
  [[nodiscard]] std::vector<std::size_t> loosely_named(const std::string& name) const;
  /// Every heading that matches the role, the likeliest first, in one group for each of the role's names.
  [[nodiscard]] std::vector<std::vector<std::size_t>> matching(const Role& role, bool loosely) const;
  [[nodiscard]] bool has_match(const Role& role) const;

 private:
  struct Keys {
    std::string exact, name, header;
    std::vector<std::string> loose;
  };
  std::vector<Keys> keys_;
};

/// A name in lower case with single spaces. Names are the same when their keys are.
std::string name_key(std::string_view name);

/// A header's letters and digits in lower case, without a unit in brackets.
std::string header_key(std::string_view header);

/// Whether the header's key is one of these.
bool header_is(std::string_view header, std::initializer_list<std::string_view> keys);

/// Whether it heads a column that gives each row's unit: "unit", "scalar factor" and the like.
bool states_units(std::string_view header);

}  // namespace granary

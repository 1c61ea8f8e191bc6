#pragma once

#include <optional>
#include <string_view>

/// The words of units, in the languages of the main crop insurance markets.
namespace granary {

struct UnitWord {
  enum class Type { multiplier, currency, fraction, count, per, filler };
  Type type = Type::filler;
  double scale = 1;       ///< Of a multiplier or a fraction.
  std::string_view code;  ///< Of a currency, unless several have this name.
};

/// The meaning of a word in lower case.
std::optional<UnitWord> find_unit_word(std::string_view word);

}  // namespace granary

#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace granary {

/// What a column holds. Areas and weights are counts: of acres, of tonnes.
enum class ColumnKind { key, amount, rate, count };

/// "key", "amount", "rate" or "count".
std::string word_for(ColumnKind kind);

/// What a header says about the numbers under it.
struct Unit {
  std::optional<ColumnKind> kind;  ///< Empty if it does not say.
  std::optional<double> scale;     ///< Turns a cell into plain money, or into a fraction.
  std::string currency;            ///< A code such as "EUR", where the header leaves no doubt.
  std::string unknown;             ///< The words in brackets that were not understood.
  std::string subject;             ///< The header's letters and digits without the unit: "suminsured".
};

/// Reads the unit in brackets or at the end of a header: "Sum insured (100 million yuan)", "loss_pct", "Claims, Tsd.
/// €".
Unit parse_unit(std::string_view header);

/// Whether the text is a unit and nothing else: "($000)", "EUR m", "%".
bool is_unit(std::string_view text);

/// The multiplier that a title states for the table under it, as "Premiums and claims, in thousands of dollars" does.
std::optional<double> scale_in_title(std::string_view title);

}  // namespace granary

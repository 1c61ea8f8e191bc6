#include <algorithm>
#include <cmath>
#include <map>

#include "host/base/core/fail.hpp"
#include "host/base/core/words.hpp"
#include "host/base/tables/numerals.hpp"
#include "host/base/tables/table.hpp"
#include "host/base/tables/text.hpp"

namespace granary {
namespace {

// A column whose cells average more than this is no rate, in percent or per mille, whatever words its header has.
constexpr double largest_mean_rate = 2000;

// The unit in COLUMN=UNIT.
Unit unit_given(const std::string& word) {
  const std::string text = word.substr(word.rfind('=') + 1);
  if (const auto number = parse_number(text, '.'); number && number->unit.empty() && number->value > 0)
    return {ColumnKind::amount, number->value};
  Unit unit = parse_unit("(" + text + ")");
  if (!is_unit("(" + text + ")"))
    reject("--column-unit {}: the unit is a multiplier such as 1, 1000 or million, or else % or fraction", word);
  return {unit.kind.value_or(ColumnKind::amount), unit.scale.value_or(1), unit.currency};
}

// Each row's multiplier, where a column such as "unit" holds nothing but units of money, and one at least multiplies.
std::vector<double> row_scales(const Table& table, std::size_t column) {
  std::map<std::string_view, double> known;
  std::vector<double> scales;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const auto [entry, is_new] = known.try_emplace(table.label(row, column));
    if (is_new) {
      const Unit unit = parse_unit(fmt::format("({})", entry->first));
      const bool is_money = unit.unknown.empty() && unit.kind.value_or(ColumnKind::amount) == ColumnKind::amount;
      const bool may_be_code = entry->first.size() == 1 || is_number(entry->first);
      if (!is_money || may_be_code) return {};
      entry->second = unit.scale.value_or(1);
    }
    scales.push_back(entry->second);
  }
  if (std::ranges::count(scales, 1.0) == std::ssize(scales)) return {};
  return scales;
}

}  // namespace

Unit Table::unit(std::size_t column) const {
  bool percentages = false;
  double sum = 0;
  const std::size_t sample = std::min<std::size_t>(rows(), 200);
  for (std::size_t row = 0; row < sample; ++row) {
    const std::string_view text = cell(row, column);
    percentages |= type(row, column) == CellType::percentage || (text.ends_with('%') && is_number(text));
    sum += std::abs(number_or_zero(text, '.'));
  }
  Unit unit = unit_in(headings()[column]);
  if (unit.kind == ColumnKind::rate && sum > largest_mean_rate * static_cast<double>(sample)) unit = {};
  if (percentages) unit = {ColumnKind::rate, 1};
  for (const std::string& word : reading_.column_unit) {
    if (word.find('=') == std::string::npos) granary::reject("--column-unit {}: write COLUMN=UNIT", word);
    if (std::ranges::count(matches(word.substr(0, word.rfind('='))), column) == 0) continue;
    unit = unit_given(word);
    if (percentages && unit.kind == ColumnKind::rate) unit.scale = 1;  // Each cell's own sign has been applied.
  }
  return unit;
}

void Table::check_amounts(std::size_t column) const {
  const std::optional<ColumnKind> kind = unit(column).kind;
  if (kind == ColumnKind::rate)
    granary::reject(
        "{0}: '{1}' is a rate, where an amount is needed; name another column, or if it is money, say so "
        "with --column-unit '{1}=1'",
        source(), names_[column]);
  if (kind == ColumnKind::count)
    notes_->warn("{}: '{}' seems to be a count or an area, but is used as an amount", source(), names_[column]);
}

double Table::scale_of_amounts(std::size_t column) const {
  const Unit stated = unit(column);
  // A column that names its own currency has its own unit.
  return stated.scale.value_or(stated.kind ? 1 : layout_.title_scale.value_or(1));
}

std::vector<double> Table::amounts(std::size_t column) const {
  check_amounts(column);
  const Unit stated = unit(column);
  const double scale = scale_of_amounts(column);
  const std::string factor = scale < 1 ? format_number(scale) : format_count(scale);
  if (!stated.unknown.empty())
    notes_->warn(
        "{0}: {1} in the header '{2}' is not a known unit, so the numbers were {3}; --column-unit '{2}=FACTOR' "
        "sets the multiplier",
        source(), in_quotes(stated.unknown), names_[column],
        scale == 1 ? "taken as they stand" : "multiplied by " + factor);
  else if (scale != 1 && stated.scale)
    notes_->inform("{}: multiplied '{}' by {}", source(), names_[column], factor);
  else if (scale != 1)
    notes_->warn(
        "{0}: multiplied '{1}' by {2}, as a title or footnote says; --column-unit '{1}=1' takes it as it stands",
        source(), names_[column], factor);
  std::vector<double> values = numbers(column);
  for (std::size_t other = 0; other < names_.size() && !stated.scale && scale == 1; ++other) {
    const std::vector<double> scales = states_units(names_[other]) ? row_scales(*this, other) : std::vector<double>{};
    if (scales.empty()) continue;
    notes_->inform("{}: multiplied '{}' by the unit in '{}'", source(), names_[column], names_[other]);
    for (std::size_t row = 0; row < values.size(); ++row) values[row] *= scales[row];
    break;
  }
  for (std::size_t row = 0; row < values.size(); ++row) {
    values[row] *= scale;
    if (std::abs(values[row]) > 1e18)
      reject(row, column, in_quotes(cell(row, column)) + " is above 1e18; correct it, or its unit with --column-unit");
  }
  return values;
}

}  // namespace granary

#include <algorithm>
#include <cmath>

#include "host/base/core/numbers.hpp"
#include "host/base/core/words.hpp"
#include "host/base/tables/numerals.hpp"
#include "host/base/tables/table.hpp"
#include "host/base/tables/text.hpp"

namespace granary {

// 1,234 reads both ways. The user settles it, or else the column's other cells, the other columns, and the delimiter.
class DecimalMarkFinder {
 public:
  explicit DecimalMarkFinder(const Table& table) : table_(table) {}

  [[nodiscard]] char mark_of(std::size_t column) const {
    if (!table_.reading_.decimal.empty()) return table_.reading_.decimal == "comma" ? ',' : '.';
    const auto [point, comma, either] = evidence_in(column, table_.rows(), true);
    if (point && comma)
      table_.reject(
          std::max(*point, *comma), column,
          fmt::format("{} on line {} is written with a decimal point, but {} on line {} with a decimal comma; "
                      "write them alike",
                      in_quotes(table_.cell(*point, column)), table_.line(*point),
                      in_quotes(table_.cell(*comma, column)), table_.line(*comma)));
    if (point || comma || !either) return comma ? ',' : '.';
    if (const std::optional<char> mark = mark_of_other_columns()) return *mark;
    return mark_by_delimiter(*either, column);
  }

 private:
  // The first row that can be read one way only, for each way, and the first that reads differently both ways.
  struct Evidence {
    std::optional<std::size_t> point, comma, either;
  };

  // A worksheet stores numbers with a point whatever it shows, so they say nothing of the text in other columns.
  [[nodiscard]] Evidence evidence_in(std::size_t column, std::size_t most_rows, bool with_stored) const {
    Evidence evidence;
    for (std::size_t row = 0; row < std::min(table_.rows(), most_rows); ++row) {
      const std::string_view cell = table_.cell(row, column);
      const bool has_comma = cell.find(',') != std::string::npos;
      if (!has_comma && (evidence.point || cell.find('.') == std::string::npos)) continue;
      const bool stored = table_.type(row, column) != CellType::text;
      if (stored && !with_stored) continue;
      const bool point = parse_number(cell, '.').has_value();
      const bool comma = !stored && parse_number(cell, ',').has_value();
      auto& first = point && comma ? evidence.either : point ? evidence.point : evidence.comma;
      if ((point || comma) && !first) first = row;
    }
    return evidence;
  }

  [[nodiscard]] std::optional<char> mark_of_other_columns() const {
    constexpr std::size_t sampled_columns = 200;
    constexpr std::size_t sampled_rows = 2000;
    bool points = false;
    bool commas = false;
    for (std::size_t other = 0; other < std::min(table_.names().size(), sampled_columns); ++other) {
      const Evidence evidence = evidence_in(other, sampled_rows, false);
      points |= evidence.point.has_value();
      commas |= evidence.comma.has_value();
    }
    if (points == commas) return {};
    return commas ? ',' : '.';
  }

  [[nodiscard]] char mark_by_delimiter(std::size_t row, std::size_t column) const {
    const std::string_view doubtful = table_.cell(row, column);
    const char delimiter = table_.grid_.delimiter;
    if (doubtful.find('.') != std::string::npos && delimiter != ';') return '.';
    if (delimiter != ',' && delimiter != 0)
      table_.reject(row, column,
                    in_quotes(doubtful) +
                        " could have decimals or thousands, and nothing in the file says which; give the decimal mark "
                        "with --decimal point or --decimal comma");
    table_.notes_->warn("{}:{}: column {}: took the comma in {} to mark thousands; --decimal settles it",
                        table_.source(), table_.line(row), column + 1, in_quotes(doubtful));
    return '.';
  }

  const Table& table_;
};

bool Table::is_gap(std::string_view text) const {
  return is_missing(text) || std::ranges::count(reading_.missing, text) > 0;
}

std::vector<double> Table::missing_codes(const std::vector<double>& values, Codes codes) const {
  return find_missing_codes(values, std::ranges::count(reading_.missing, "none") > 0 ? Codes::none : codes);
}

void Table::remove_codes(std::size_t column, std::vector<double>& values, Missing missing, Codes codes) const {
  for (const double code : missing_codes(values, codes)) {
    const std::size_t first = std::ranges::find(values, code) - values.begin();
    if (missing == Missing::refused)
      reject(
          first, column,
          fmt::format("{} marks a missing value, where a number is needed; give the number, or remove the row", code));
    notes_->warn("{}:{}: {} in '{}' is taken to mark a gap, in {} of the cells; with --missing none it is a value",
                 source(), line(first), code, names_[column], format_count(std::ranges::count(values, code)));
    std::ranges::replace(values, code, absent);
  }
}

std::vector<double> Table::numbers(std::size_t column, Missing missing, Codes codes) const {
  const char mark = DecimalMarkFinder(*this).mark_of(column);
  std::vector<double> values(rows(), absent);
  std::optional<std::size_t> model;  // The first row with a sign, or else the first that is not zero.
  std::string_view sign;
  for (std::size_t row = 0; row < rows(); ++row) {
    const std::string_view text = cell(row, column);
    const bool marked = std::ranges::count(reading_.missing, text) > 0;
    const auto numeral = marked ? std::nullopt : parse_number(text, type(row, column) == CellType::text ? mark : '.');
    if (!numeral && !is_gap(text))
      reject(row, column,
             fmt::format("{0} is not a number; correct it, or if it marks a missing value, add --missing {0}",
                         in_quotes(text)));
    if (!numeral && missing == Missing::refused)
      reject(row, column, described_cell(text) + ", where a number is needed; write 0 if that is meant");
    if (!numeral) continue;
    values[row] = numeral->value;
    if (numeral->value == 0 || (model && numeral->unit == sign)) continue;
    if (model && (sign == "%" || numeral->unit == "%" || (!sign.empty() && !numeral->unit.empty())))
      reject(row, column,
             fmt::format("{} is not in the unit of {} on line {}; write them in one unit", in_quotes(text),
                         in_quotes(cell(*model, column)), line(*model)));
    if (!sign.empty()) continue;
    model = row;
    sign = numeral->unit;
  }
  remove_codes(column, values, missing, codes);
  return values;
}

std::vector<double> Table::degrees(std::size_t column, Missing missing) const {
  bool decimal = true;
  for (std::size_t row = 0; row < rows() && decimal; ++row) decimal = !parse_degrees(cell(row, column));
  if (decimal) return numbers(column, missing);
  std::vector<double> values(rows(), absent);
  for (std::size_t row = 0; row < rows(); ++row) {
    const std::string_view text = cell(row, column);
    if (is_gap(text) && missing == Missing::allowed) continue;
    std::optional<double> value = parse_degrees(text);
    if (const auto numeral = parse_number(text, '.'); numeral && !value) value = numeral->value;
    if (!value) reject(row, column, described_cell(text) + " is not in degrees; write 50.5 or +50:30:00");
    values[row] = *value;
  }
  return values;
}

}  // namespace granary

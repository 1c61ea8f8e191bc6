#include "host/base/tables/table.hpp"

#include <algorithm>
#include <numeric>

#include "host/base/core/fail.hpp"
#include "host/base/core/words.hpp"
#include "host/base/tables/rma.hpp"

namespace granary {

Table::Table(Grid grid, Notes& notes, ReadingOptions reading, bool expected)
    : grid_(std::move(grid)),
      notes_(&notes),
      reading_(std::move(reading)),
      layout_(find_layout(grid_, expected, notes)) {
  index_headings();
  notes.inform("{}: read {} {}{}", source(), format_count(rows()), rows() == 1 ? "row" : "rows",
               has_header() ? "" : " with no header");
}

Table::Table(Grid grid, const std::vector<std::string>& names, Notes& notes, ReadingOptions reading)
    : grid_(std::move(grid)), notes_(&notes), reading_(std::move(reading)) {
  if (!grid_.quote_faults.empty()) grid_.check_quotes(grid_.quote_faults.begin()->first);
  for (const std::string& name : names) layout_.headings.push_back({name});
  layout_.rows.resize(grid_.rows());
  std::iota(layout_.rows.begin(), layout_.rows.end(), 0);
  index_headings();
}

Table::Table(Grid grid, TableLayout layout, Notes& notes, ReadingOptions reading)
    : grid_(std::move(grid)), notes_(&notes), reading_(std::move(reading)), layout_(std::move(layout)) {
  index_headings();
}

void Table::index_headings() {
  if (!reading_.decimal.empty() && reading_.decimal != "point" && reading_.decimal != "comma")
    granary::reject("--decimal {}: the decimal mark is point or comma", reading_.decimal);
  for (const Heading& heading : headings()) names_.push_back(heading.name);
  index_ = HeadingIndex(headings());
  filling_noted_.resize(names_.size());
}

std::vector<std::string> Table::names(const std::vector<std::size_t>& columns) const {
  std::vector<std::string> found;
  found.reserve(columns.size());
  for (const std::size_t column : columns) found.push_back(names_[column]);
  return found;
}

std::string_view Table::label(std::size_t row, std::size_t column) const {
  if (column >= layout_.label_rows.size() || layout_.label_rows[column].empty()) return cell(row, column);
  if (!filling_noted_[column])
    notes_->inform("{}: the labels of {} are written once, and were filled down", source(), own_place(column).column);
  filling_noted_[column] = true;
  return grid_.cell(layout_.label_rows[column][layout_.rows[row]], column);
}

Table::Place Table::own_place(std::size_t column) const {
  const bool named = has_header() && !names_[column].empty();
  return {source(), fmt::format("column {}{}", column + 1, named ? " (" + names_[column] + ")" : "")};
}

Table::Origin Table::origin(std::size_t row, std::size_t column) const {
  if (!origins_.empty()) return origins_[layout_.rows[row] * names_.size() + column];
  return {static_cast<std::uint32_t>(line(row)), static_cast<std::uint32_t>(column)};
}

void Table::reject(std::size_t row, std::size_t column, const std::string& problem) const {
  const Origin from = origin(row, column);
  const Place place = origins_.empty() ? own_place(column) : places_[from.place];
  granary::reject("{}:{}: {}: {}", place.source, from.line, place.column,
                  type(row, column) == CellType::uncalculated_formula
                      ? "this formula was never calculated; open the workbook in a spreadsheet program, let it "
                        "calculate, and save it"
                      : problem);
}

void Table::keep_rows(const std::vector<bool>& kept) {
  std::size_t count = 0;
  for (std::size_t row = 0; row < rows(); ++row)
    if (kept[row]) layout_.rows[count++] = layout_.rows[row];
  layout_.rows.resize(count);
}

Table read_table(const Data& data, Notes& notes, const ReadingOptions& reading) {
  return open_table(read_grid(data, notes, {reading.encoding}), notes, reading);
}

}  // namespace granary

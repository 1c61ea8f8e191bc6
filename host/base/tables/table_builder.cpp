#include "host/base/tables/table_builder.hpp"

#include <numeric>

#include "host/base/core/fail.hpp"
#include "host/base/tables/archive.hpp"

namespace granary {

TableBuilder::TableBuilder(const Table& model, std::vector<Heading> headings) : model_(model) {
  grid_.source = model.source();
  grid_.delimiter = model.grid_.delimiter;
  layout_.headings = std::move(headings);
  layout_.has_header = model.has_header();
  layout_.title_scale = model.layout_.title_scale;
}

void TableBuilder::copy(const Table& table, std::size_t row, std::size_t column) {
  add_cell(table.label(row, column), table.type(row, column), table, row, column);
}

void TableBuilder::add(std::string_view text, const Table& table, std::size_t row, std::size_t column) {
  add_cell(text, CellType::text, table, row, column);
}

void TableBuilder::add_cell(std::string_view text, CellType type, const Table& table, std::size_t row,
                            std::size_t column) {
  if (&table != last_table_) {
    if (table.layout_.title_scale != layout_.title_scale)
      reject("{}: its title states another unit than that of {}; state the units in the headers instead",
             table.source(), model_.source());
    last_table_ = &table;
    first_place_ = places_.size();
    places_.insert(places_.end(), table.places_.begin(), table.places_.end());
    for (std::size_t own = 0; own < table.names().size() && table.places_.empty(); ++own)
      places_.push_back(table.own_place(own));
  }
  bytes_ += text.size() + sizeof(Table::Origin);
  if (bytes_ > max_input_bytes) reject("{}: too large to reshape; split it into several files", grid_.source);
  const Table::Origin origin = table.origin(row, column);
  origins_.push_back({origin.line, first_place_ + origin.place});
  grid_.add_cell(text, type);
}

void TableBuilder::end_row() {
  const std::size_t width = layout_.headings.size();
  grid_.end_row(origins_[grid_.rows() * width].line);
  origins_.resize(grid_.rows() * width);  // The grid leaves out a blank row.
}

Table TableBuilder::finish() {
  if (grid_.rows() == 0) reject("{}: there are no values under the header", grid_.source);
  layout_.rows.resize(grid_.rows());
  std::iota(layout_.rows.begin(), layout_.rows.end(), 0);
  Table table(std::move(grid_), std::move(layout_), *model_.notes_, model_.reading_);
  table.origins_ = std::move(origins_);
  table.places_ = std::move(places_);
  return table;
}

}  // namespace granary

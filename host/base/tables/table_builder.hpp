#pragma once

#include "host/base/tables/table.hpp"

namespace granary {

/// Makes a table from the cells of others, row by row. Each cell keeps its place in its file, for messages.
class TableBuilder {
 public:
  /// The new table takes its name, its reading options and its title's unit from the model.
  TableBuilder(const Table& model, std::vector<Heading> headings);

  /// A label that is written once is copied to each of its rows.
  void copy(const Table& table, std::size_t row, std::size_t column);
  /// Text that stands in no cell of the row, and is to be reported at this one.
  void add(std::string_view text, const Table& table, std::size_t row, std::size_t column);
  void end_row();
  void rename(std::string source) { grid_.source = std::move(source); }

  /// Throws InputError if there are no rows.
  Table finish();

 private:
  void add_cell(std::string_view text, CellType type, const Table& table, std::size_t row, std::size_t column);

  const Table& model_;
  Grid grid_;
  TableLayout layout_;
  std::vector<Table::Origin> origins_;
  std::vector<Table::Place> places_;
  const Table* last_table_ = nullptr;
  std::uint32_t first_place_ = 0;  // Of the last table's.
  std::size_t bytes_ = 0;
};

}  // namespace granary

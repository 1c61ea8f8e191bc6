#include "host/base/tables/table_shapes.hpp"

#include <algorithm>
#include <map>
#include <numeric>

#include "host/base/core/fail.hpp"
#include "host/base/core/words.hpp"
#include "host/base/tables/numerals.hpp"
#include "host/base/tables/table_layout.hpp"
#include "host/base/tables/text.hpp"

namespace granary {
namespace {

// A matrix of this size takes 200 MB.
constexpr std::size_t most_matrix_labels = 5000;

// Empty columns to the left of a table.
std::size_t margin_of(const Grid& grid, std::size_t first_row) {
  std::size_t margin = grid.width(first_row);
  for (std::size_t row = first_row; row < grid.rows(); ++row)
    for (std::size_t column = 0; column < margin; ++column)
      if (!grid.cell(row, column).empty()) margin = column;
  return margin;
}

std::string_view row_label(const Grid& grid, std::size_t row) { return grid.cell(row, first_filled_column(grid, row)); }

// The header is the first row that has the next row's label among its cells; failing that, the first of several cells.
std::size_t matrix_header(const Grid& grid) {
  const std::size_t sample = std::min<std::size_t>(grid.rows() - 1, 50);
  for (std::size_t row = 0; row < sample; ++row)
    for (std::size_t column = 0; column < grid.width(row); ++column)
      if (name_key(grid.cell(row, column)) == name_key(row_label(grid, row + 1))) return row;
  for (std::size_t row = 0; row < sample; ++row)
    if (!grid.cell(row, 1).empty()) return row;
  reject("{}: not a matrix: it needs labels along the top and down the side", grid.source);
}

// The rows under the header, with their labels in the first column. Remarks at the foot have no cell but the first.
Grid matrix_body(const Grid& grid, std::size_t header, const std::vector<std::string>& top, Notes& notes) {
  Grid body;
  body.source = grid.source;
  body.delimiter = grid.delimiter;
  const std::size_t margin = margin_of(grid, header + 1);
  for (std::size_t row = header + 1; row < grid.rows(); ++row) {
    const std::string label = name_key(grid.cell(row, margin));
    bool remark = std::ranges::find(top, label, name_key) == top.end();
    for (std::size_t column = margin + 1; column < grid.width(row); ++column)
      remark &= !is_number(grid.cell(row, column));
    if (!remark) grid.check_quotes(row);
    if (remark) notes.inform("{}:{}: skipped a remark", grid.source, grid.line(row));
    for (std::size_t column = margin; column < grid.width(row) && !remark; ++column)
      body.add_cell(grid.cell(row, column), grid.type(row, column));
    body.end_row(grid.line(row));
  }
  if (body.rows() == 0) reject("{}:{}: there are no rows of numbers under the labels", grid.source, grid.line(header));
  return body;
}

}  // namespace

std::string LabelledMatrix::place(std::size_t row, std::size_t column) const {
  return fmt::format("{}:{}: row '{}', column '{}'", source, lines[row], labels[row], labels[column]);
}

LabelledMatrix read_labelled_matrix(const Data& data, Notes& notes) {
  return labelled_matrix(read_grid(data, notes), notes);
}

LabelledMatrix labelled_matrix(const Grid& grid, Notes& notes) {
  const std::size_t header = matrix_header(grid);
  grid.check_quotes(header);
  if (header > 0) notes.inform("{}: skipped titles above line {}", grid.source, grid.line(header));
  std::vector<std::string> names;
  for (std::size_t column = 0; column < grid.width(header); ++column)
    if (!grid.cell(header, column).empty()) names.emplace_back(grid.cell(header, column));
  Grid body = matrix_body(grid, header, names, notes);
  bool has_corner = true;
  for (std::size_t row = 0; row < body.rows(); ++row) has_corner &= name_key(body.cell(row, 0)) != name_key(names[0]);
  if (!has_corner || grid.cell(header, margin_of(grid, header + 1)).empty()) names.insert(names.begin(), "");
  const std::size_t size = names.size() - 1;
  if (size > most_matrix_labels)
    reject("{}:{}: more than {} labels", grid.source, grid.line(header), format_count(most_matrix_labels));
  for (std::size_t row = 0; row < body.rows(); ++row)
    for (std::size_t column = size + 1; column < body.width(row); ++column)
      if (!body.cell(row, column).empty())
        reject("{}:{}: column {}: the row has more values than there are labels", grid.source, body.line(row),
               column + 1);

  LabelledMatrix matrix{grid.source, {names.begin() + 1, names.end()}, std::vector<double>(size * size), {}};
  std::map<std::string, std::size_t> positions;
  for (const std::string& label : matrix.labels)
    if (!positions.emplace(name_key(label), positions.size()).second)
      reject("{}:{}: two columns are labelled {}", grid.source, grid.line(header), in_quotes(label));
  const Table table(std::move(body), names, notes);
  matrix.lines.resize(size);
  std::vector<std::size_t> order;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const auto found = positions.find(name_key(table.cell(row, 0)));
    if (found == positions.end())
      table.reject(row, 0,
                   fmt::format("no column is labelled {}; the nearest is '{}'", in_quotes(table.cell(row, 0)),
                               nearest_word(table.cell(row, 0), matrix.labels)));
    if (matrix.lines[found->second] > 0) table.reject(row, 0, "two rows are labelled " + in_quotes(table.cell(row, 0)));
    matrix.lines[found->second] = table.line(row);
    order.push_back(found->second);
  }
  for (std::size_t column = 0; column < size; ++column) {
    if (matrix.lines[column] == 0) reject("{}: no row is labelled {}", grid.source, in_quotes(matrix.labels[column]));
    const std::vector<double> values = table.numbers(column + 1);
    for (std::size_t row = 0; row < table.rows(); ++row) matrix.values[order[row] * size + column] = values[row];
  }
  return matrix;
}

}  // namespace granary

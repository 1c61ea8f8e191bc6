#pragma once

#include "host/base/tables/grid.hpp"

namespace granary {

/// Where the table lies in a grid.
struct TableLayout {
  std::vector<std::string> names;
  bool has_header = true;
  std::vector<std::uint32_t> rows;
};

/// Finds the header, and leaves out titles, units, repeated headers, footnotes and totals, with a note for each kind.
TableLayout find_layout(const Grid& grid, bool header_expected, Notes& notes);

/// Removes the rows that sum others, and returns them.
std::vector<std::uint32_t> remove_totals(const Grid& grid, TableLayout& layout);

/// Total, Grand total, Subtotal, Sum and their like, also in French, German and Spanish.
bool is_total_label(std::string_view cell);

}  // namespace granary

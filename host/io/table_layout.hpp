#pragma once

#include "host/io/grid.hpp"

namespace granary {

/// Where the table lies in a grid.
struct Layout {
  std::vector<std::string> names;
  bool has_header = true;
  std::vector<std::uint32_t> rows;
};

/// Finds the header, and leaves out titles, units, repeated headers, footnotes and totals, with a note for each kind.
Layout find_layout(const Grid& grid, bool header_expected, Notes& notes);

/// Removes the rows that sum others, and returns them.
std::vector<std::uint32_t> remove_totals(const Grid& grid, Layout& layout);

/// Total, Grand total, Subtotal, Sum and their like, also in French, German and Spanish.
bool is_total_label(std::string_view cell);

}  // namespace granary

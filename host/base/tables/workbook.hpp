#pragma once

#include "host/base/tables/archive.hpp"
#include "host/base/tables/grid.hpp"

namespace granary {

struct Sheet {
  std::string name;
  bool hidden = false;
  Grid grid;
};

/// Whether an archive is an .xlsx workbook. Throws InputError for a spreadsheet of another format.
bool is_workbook(const std::vector<Member>& members, const std::string& source);

/// The sheets that are not empty (ECMA-376, part 1). Dates become 2013-07-31, and formulas their stored values. A
/// label that is merged down several rows is given in each.
std::vector<Sheet> parse_workbook(const std::vector<Member>& members, const std::string& source, Expansion& expansion,
                                  Notes& notes);

}  // namespace granary

#include "host/base/tables/rma.hpp"

#include <algorithm>
#include <array>

#include "host/base/core/fail.hpp"
#include "host/base/core/words.hpp"
#include "host/base/tables/numerals.hpp"

namespace granary {
namespace {

struct RmaFields {
  RmaLayout layout;
  const char* name;
  std::size_t count;
  const char* fields;  // Those left empty are named by their position.
};

constexpr std::array<RmaFields, 4> rma_fields{{
    {RmaLayout::sobcov, "sobcov", 28,
     "year,state_fips,state,county_code,county,crop_code,crop,plan_code,plan,,,coverage_level,,,,,,,,,liability,"
     "premium,"
     ",,,,indemnity,"},
    {RmaLayout::sobtpu, "sobtpu", 27,
     "year,state_fips,state_name,state,county_code,county,crop_code,crop,,,,,,,,,,,,,,liability,premium,,indemnity,,"},
    {RmaLayout::colsom, "colsom", 30,
     "year,state_fips,state,county_code,county,crop_code,crop,plan_code,plan,,,cause_code,cause,month,month_name,"
     "year_of_loss,,,,,liability,premium,,,,,,,indemnity,"},
    {RmaLayout::sobscc, "sobscc", 18,
     "year,state_fips,state,county_code,county,crop_code,crop,,,,,,,liability,premium,,indemnity,"},
}};

// A row may end in a delimiter, which adds an empty field. For sobtpu that would give sobcov's count, and sobcov wins.
bool has_width_of(const Grid& grid, const RmaFields& known) {
  if (grid.width(0) == known.count) return true;
  return grid.width(0) == known.count + 1 && grid.cell(0, known.count).empty() && known.layout != RmaLayout::sobtpu;
}

}  // namespace

RmaLayout rma_layout(const Grid& grid) {
  if (grid.rows() == 0 || !parse_year(grid.cell(0, 0)) || !is_number(grid.cell(0, 1)) || is_number(grid.cell(0, 2)))
    return RmaLayout::none;
  for (const RmaFields& known : rma_fields) {
    if (known.count < 20 && grid.delimiter != '|') continue;  // Many other tables have so few columns.
    if (has_width_of(grid, known)) return known.layout;
  }
  return RmaLayout::none;
}

Table open_table(Grid grid, Notes& notes, const ReadingOptions& reading) {
  const RmaLayout layout = rma_layout(grid);
  if (layout == RmaLayout::none) return {std::move(grid), notes, reading};
  const RmaFields& known = *std::ranges::find(rma_fields, layout, &RmaFields::layout);
  for (std::size_t row = 0; row < grid.rows(); ++row)
    if (grid.width(row) != grid.width(0))
      reject("{}:{}: the row has {} fields, where RMA's {} layout has {}", grid.source, grid.line(row), grid.width(row),
             known.name, known.count);
  std::vector<std::string> names = split(known.fields, ',');
  for (std::size_t i = 0; i < names.size(); ++i)
    if (names[i].empty()) names[i] = std::to_string(i + 1);
  notes.inform("{}: read {} rows in RMA's {} layout", grid.source, format_count(grid.rows()), known.name);
  return {std::move(grid), names, notes, reading};
}

}  // namespace granary

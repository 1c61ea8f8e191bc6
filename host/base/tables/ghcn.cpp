#include <array>

#include "host/base/core/fail.hpp"
#include "host/base/tables/grid.hpp"
#include "host/base/tables/numerals.hpp"
#include "host/base/tables/text.hpp"

namespace granary {
namespace {

struct FixedField {
  const char* name;
  std::size_t start;  // From 0.
  std::size_t width;
};

// As in GHCN-Daily's readme.txt. The state, the name and the networks' flags follow, and are taken as one.
constexpr std::array<FixedField, 5> ghcn_fields{
    {{"station", 0, 11}, {"lat", 12, 8}, {"lon", 21, 9}, {"elevation", 31, 6}, {"description", 37, std::string::npos}}};

bool is_ghcn_station(std::string_view line) {
  if (line.size() < 37 || line[0] == ' ' || line[15] != '.' || line[25] != '.') return false;
  for (const FixedField& field : {ghcn_fields[1], ghcn_fields[2], ghcn_fields[3]})
    if (line[field.start - 1] != ' ' || !parse_number(trim(line.substr(field.start, field.width)), '.')) return false;
  return true;
}

}  // namespace

std::optional<Grid> parse_ghcn_stations(std::string_view text, const std::string& source) {
  if (!is_ghcn_station(text.substr(0, text.find('\n')))) return {};
  Grid grid;
  grid.source = source;
  for (const FixedField& field : ghcn_fields) grid.add_cell(field.name);
  grid.end_row(0);
  for (std::size_t number = 1; !text.empty(); ++number) {
    const std::string_view line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(line.size() + 1, text.size()));
    if (trim(line).empty()) continue;
    if (!is_ghcn_station(line))
      reject("{}:{}: the line lacks the fixed widths of NOAA's list of stations, which the first line has", source,
             number);
    for (const FixedField& field : ghcn_fields) grid.add_cell(line.substr(field.start, field.width));
    grid.end_row(number);
  }
  return grid;
}

}  // namespace granary

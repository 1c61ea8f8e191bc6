#include "host/base/tables/grid.hpp"

#include <algorithm>
#include <cmath>

#include "host/base/core/fail.hpp"
#include "host/base/core/words.hpp"
#include "host/base/tables/archive.hpp"
#include "host/base/tables/numerals.hpp"
#include "host/base/tables/text.hpp"
#include "host/base/tables/workbook.hpp"

namespace granary {
namespace {

constexpr int max_layers = 3;

// A sheet of notes has few rows with a number in them.
bool looks_like_data(const Grid& grid) {
  const std::size_t sample = std::min<std::size_t>(grid.rows(), 50);
  std::size_t with_numbers = 0;
  for (std::size_t row = 0; row < sample; ++row) {
    std::size_t column = 0;
    while (column < grid.width(row) && !is_number(grid.cell(row, column))) ++column;
    with_numbers += column < grid.width(row);
  }
  return with_numbers > 1 && 2 * with_numbers >= sample;
}

// Sheets are never added together unasked: one is often a summary of another.
Grid choose_sheet(std::vector<Sheet> sheets, const std::string& source, const std::string& part, Notes& notes) {
  std::vector<std::string> names;
  std::vector<std::size_t> chosen;
  for (std::size_t i = 0; i < sheets.size(); ++i) {
    names.push_back(sheets[i].name);
    if (part.empty() ? sheets.size() == 1 || (!sheets[i].hidden && looks_like_data(sheets[i].grid))
                     : lower_case(part) == lower_case(names[i]))
      chosen.push_back(i);
  }
  if (sheets.empty()) reject("{}: the workbook is empty", source);
  if (chosen.size() != 1)
    reject("{}: {} sheets {}; name one of {}, as in '{}#{}'", source, chosen.size(),
           part.empty() ? "hold tables" : "are named " + in_quotes(part), join(names, 20), source, names[0]);
  Sheet& sheet = sheets[chosen[0]];
  names.erase(names.begin() + chosen[0]);
  if (part.empty() && !names.empty())
    notes.inform("{}: read the sheet '{}', and not {}", source, sheet.name, join(names, 10));
  sheet.grid.source = names.empty() ? source : source + "#" + sheet.name;
  return std::move(sheet.grid);
}

bool is_document(const std::string& member) {
  const std::filesystem::path name = std::filesystem::path(lower_case(member)).filename();
  for (const char* extension : {".pdf", ".doc", ".docx", ".md", ".html", ".htm", ".xml", ".json", ".png", ".jpg"})
    if (name.extension() == extension) return true;
  return name.string().starts_with("readme") || name.string().starts_with("licen");
}

std::string cell_text(double number) { return std::isnan(number) ? "" : fmt::format("{}", number); }
const std::string& cell_text(const std::string& text) { return text; }

// As a worksheet, whose numbers always have a decimal point.
Grid grid_of_columns(const std::vector<Column>& columns, const std::string& source) {
  Grid grid;
  grid.source = source;
  for (const Column& column : columns) grid.add_cell(column.name);
  grid.end_row(1);
  const std::size_t rows = std::visit([](const auto& values) { return values.size(); }, columns.front().values);
  for (std::size_t row = 0; row < rows; ++row) {
    for (const Column& column : columns)
      std::visit([&](const auto& values) { grid.add_cell(cell_text(values[row])); }, column.values);
    grid.end_row(row + 2);
  }
  if (grid.rows() < 2) reject("{}: the table has no rows", source);
  return grid;
}

struct Unpacker {
  Expansion expansion;
  Notes& notes;
  std::vector<Grid> grids;

  void unpack(std::string bytes, const std::string& source, const std::string& part, int layer) {
    if (layer > max_layers) reject("{}: archives lie more than {} deep", source, max_layers);
    if (is_gzip(bytes)) return unpack(gunzip(bytes, source, expansion), source, part, layer + 1);
    if (!is_zip(bytes)) {
      if (!part.empty()) reject("{}: has no part {}: it is neither a workbook nor an archive", source, in_quotes(part));
      grids.push_back(parse_delimited(decode_text(std::move(bytes), source, notes), source));
      if (grids.back().rows() == 0) reject("{}: the file is empty", source);
      return;
    }
    std::vector<Member> members = unzip(bytes, source, expansion);
    if (is_workbook(members, source))
      return grids.push_back(choose_sheet(parse_workbook(members, source, expansion), source, part, notes));
    const std::size_t before = grids.size();
    std::vector<std::string> names;
    for (Member& member : members) {
      names.push_back(member.name);
      if (part.empty() && is_document(member.name))
        notes.inform("{}: skipped {}, which is not a table", source, member.name);
      else if (part.empty() || part == member.name)
        unpack(std::move(member.bytes), source + "#" + member.name, {}, layer + 1);
    }
    if (grids.size() == before)
      reject("{}: holds no table{}; its files are: {}", source, part.empty() ? "" : " named " + in_quotes(part),
             join(names, 20));
  }
};

}  // namespace

void Grid::add_cell(std::string_view text) {
  text_ += trim(text);
  starts_.push_back(text_.size());
}

void Grid::end_row(std::size_t line) {
  if (starts_.back() == starts_[first_cell_.back()]) return starts_.resize(first_cell_.back() + 1);
  first_cell_.push_back(starts_.size() - 1);
  lines_.push_back(line);
}

std::vector<Grid> parse_grids(std::string bytes, const std::string& source, const std::string& part, Notes& notes) {
  Unpacker unpacker{Expansion(bytes.size()), notes, {}};
  unpacker.unpack(std::move(bytes), source, part, 0);
  return std::move(unpacker.grids);
}

std::vector<Grid> read_grids(const Data& data, Notes& notes) {
  const std::string& name = data.name();
  if (data.columns() != nullptr) return {grid_of_columns(*data.columns(), name)};
  std::error_code ignored;
  if (data.is_file() && !std::filesystem::exists(name, ignored))
    for (std::size_t at = name.find('#'); at != std::string::npos; at = name.find('#', at + 1))
      if (const std::string whole = name.substr(0, at); std::filesystem::is_regular_file(whole, ignored))
        return parse_grids(read_input(whole), whole, name.substr(at + 1), notes);
  return parse_grids(read_input(data), name, {}, notes);
}

Grid read_grid(const Data& data, Notes& notes) {
  std::vector<Grid> grids = read_grids(data, notes);
  if (grids.size() > 1) reject("{}: holds {} tables; name one, as in '{}'", data.name(), grids.size(), grids[0].source);
  return std::move(grids[0]);
}

}  // namespace granary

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

// A sheet of notes has few rows with a number in them. Where all sheets are asked for, a short table among its titles
// and footnotes must not be missed, so one such row is enough.
bool looks_like_data(const Grid& grid, bool all_wanted) {
  const std::size_t sample = std::min<std::size_t>(grid.rows(), 50);
  std::size_t with_numbers = 0;
  for (std::size_t row = 0; row < sample; ++row) {
    std::size_t column = 0;
    while (column < grid.width(row) && !is_number(grid.cell(row, column))) ++column;
    with_numbers += column < grid.width(row);
  }
  return all_wanted ? with_numbers > 0 : with_numbers > 1 && 2 * with_numbers >= sample;
}

// Sheets are never added together unasked: one is often a summary of another.
std::vector<Grid> choose_sheets(std::vector<Sheet> sheets, const std::string& source, const std::string& part,
                                Notes& notes) {
  if (sheets.empty()) reject("{}: the workbook is empty", source);
  const bool named = !part.empty() && part != "*";
  std::vector<Grid> chosen;
  std::vector<std::string> names, taken, passed_over;
  for (Sheet& sheet : sheets) {
    const bool wanted = named ? lower_case(part) == lower_case(sheet.name)
                              : sheets.size() == 1 || (!sheet.hidden && looks_like_data(sheet.grid, part == "*"));
    names.push_back(sheet.name);
    (wanted ? taken : passed_over).push_back(sheet.name);
    if (!wanted) continue;
    sheet.grid.source = sheets.size() == 1 ? source : source + "#" + sheet.name;
    sheet.grid.sheet = sheet.name;
    chosen.push_back(std::move(sheet.grid));
  }
  if (chosen.empty())
    reject("{}: no sheet {}; name one of {}, as in '{}#{}'", source,
           named ? "is named " + in_quotes(part) : "seems to hold a table", join(names, 20), source, names[0]);
  if (chosen.size() > 1 && part != "*")
    reject(
        "{0}: {1} sheets hold tables: {2}. Name one, as in '{0}#{3}'; or take all with '{0}#*'; or let their names "
        "serve as a column, as in --column region=@sheet",
        source, chosen.size(), join(taken, 20), taken[0]);
  if (!named && !passed_over.empty())
    notes.inform("{}: read the {} '{}', and not {}", source, taken.size() == 1 ? "sheet" : "sheets", join(taken, 10),
                 join(passed_over, 10));
  return chosen;
}

// "iowa" for "data/iowa.csv.gz" and for "all.zip#iowa.csv".
std::string bare_name(const std::string& name) {
  std::filesystem::path path = std::filesystem::path(name).filename();
  if (lower_case(path.extension().string()) == ".gz") path = path.stem();
  return path.stem().string();
}

// Many systems export a web page or XML under the name of a spreadsheet.
void reject_markup(std::string_view text, const std::string& source) {
  const std::string start = lower_case(trim(text.substr(0, 200)));
  const char* way_out = "open it in a spreadsheet program, and save it as .xlsx or CSV";
  for (const char* opening :
       {"<!doctype html", "<html", "<table", "<head", "<meta", "<body", "<div", "<style", "mime-version:"})
    if (start.starts_with(opening))
      reject("{}: this is a web page (HTML), whatever its name says; {}", source, way_out);
  if (start.starts_with("<?xml")) reject("{}: this is XML, whatever its name says; {}", source, way_out);
}

Grid parse_text(std::string_view text, const std::string& source, Notes& notes) {
  reject_markup(text, source);
  if (std::optional<Grid> stations = parse_ghcn_stations(text, source)) {
    notes.inform("{}: read as NOAA's list of stations, with fixed widths", source);
    return std::move(*stations);
  }
  Grid grid = parse_delimited(text, source, notes);
  if (grid.rows() == 0) reject("{}: the file is empty", source);
  return grid;
}

bool is_document(const std::string& member) {
  const std::filesystem::path name = std::filesystem::path(lower_case(member)).filename();
  for (const char* extension : {".pdf", ".doc", ".docx", ".md", ".html", ".htm", ".xml", ".json", ".png", ".jpg"})
    if (name.extension() == extension) return true;
  return name.string().starts_with("readme") || name.string().starts_with("licen");
}

void add_value(Grid& grid, const std::string& text) { grid.add_cell(text); }
void add_value(Grid& grid, double number) {
  grid.add_cell(std::isnan(number) ? "" : fmt::format("{}", number), CellType::number);
}

Grid grid_of_columns(const std::vector<Column>& columns, const std::string& source) {
  Grid grid;
  grid.source = source;
  grid.file = bare_name(source);
  for (const Column& column : columns) grid.add_cell(column.name);
  grid.end_row(1);
  const std::size_t rows = std::visit([](const auto& values) { return values.size(); }, columns.front().values);
  for (std::size_t row = 0; row < rows; ++row) {
    for (const Column& column : columns)
      std::visit([&](const auto& values) { add_value(grid, values[row]); }, column.values);
    grid.end_row(row + 2);
  }
  if (grid.rows() < 2) reject("{}: the table has no rows", source);
  return grid;
}

struct Unpacker {
  Expansion expansion;
  Notes& notes;
  const GridOptions& options;
  std::vector<Grid> grids;

  void add(Grid grid, const std::string& file) {
    grid.file = bare_name(file);
    grids.push_back(std::move(grid));
  }

  // `file` is the last name in `source`.
  void unpack(std::string bytes, const std::string& source, const std::string& file, const std::string& part,
              int layer) {
    if (layer > max_layers) reject("{}: archives lie more than {} deep; unpack it first", source, max_layers);
    if (is_gzip(bytes)) return unpack(gunzip(bytes, source, expansion), source, file, part, layer + 1);
    if (!is_zip(bytes)) {
      if (!part.empty()) reject("{}: has no part {}: it is neither a workbook nor an archive", source, in_quotes(part));
      return add(parse_text(decode_text(std::move(bytes), source, notes, options.encoding), source, notes), file);
    }
    std::vector<Member> members = unzip(bytes, source, expansion);
    if (is_workbook(members, source)) {
      const std::string sheet = part.empty() && options.all_sheets ? "*" : part;
      for (Grid& grid : choose_sheets(parse_workbook(members, source, expansion, notes), source, sheet, notes))
        add(std::move(grid), file);
      return;
    }
    const bool all = part.empty() || part == "*";
    const std::size_t before = grids.size();
    std::vector<std::string> names;
    for (Member& member : members) {
      names.push_back(member.name);
      if (all && is_document(member.name))
        notes.inform("{}: skipped {}, which is not a table", source, member.name);
      else if (all || part == member.name)
        unpack(std::move(member.bytes), source + "#" + member.name, member.name, {}, layer + 1);
    }
    if (grids.size() == before)
      reject("{}: holds no table{}; its files are: {}", source, all ? "" : " named " + in_quotes(part),
             join(names, 20));
  }
};

}  // namespace

void Grid::check_quotes(std::size_t row) const {
  if (const auto fault = quote_faults.find(row); fault != quote_faults.end()) reject("{}:{}", source, fault->second);
}

void Grid::add_cell(std::string_view text, CellType type) {
  if (type != CellType::text && !text.empty()) {
    types_.resize(starts_.size());
    types_.back() = type;
  }
  text_ += trim(text);
  starts_.push_back(text_.size());
}

void Grid::end_row(std::size_t line) {
  if (starts_.back() == starts_[first_cell_.back()]) {
    starts_.resize(first_cell_.back() + 1);
    types_.resize(std::min<std::size_t>(types_.size(), first_cell_.back()));
    return;
  }
  first_cell_.push_back(starts_.size() - 1);
  lines_.push_back(line);
}

std::vector<Grid> parse_grids(std::string bytes, const std::string& source, const std::string& part, Notes& notes,
                              const GridOptions& options) {
  Unpacker unpacker{Expansion(bytes.size()), notes, options, {}};
  unpacker.unpack(std::move(bytes), source, source, part, 0);
  return std::move(unpacker.grids);
}

std::vector<Grid> read_grids(const Data& data, Notes& notes, const GridOptions& options) {
  const std::string& name = data.name();
  if (data.columns() != nullptr) return {grid_of_columns(*data.columns(), name)};
  std::error_code ignored;
  if (data.is_file() && !std::filesystem::exists(name, ignored))
    for (std::size_t at = name.find('#'); at != std::string::npos; at = name.find('#', at + 1))
      if (const std::string whole = name.substr(0, at); std::filesystem::is_regular_file(whole, ignored))
        return parse_grids(read_input(whole), whole, name.substr(at + 1), notes, options);
  // In memory, the name's last part chooses among the sheets or members that the bytes hold.
  if (const std::size_t at = name.rfind('#');
      data.bytes() != nullptr && at != std::string::npos && is_zip(*data.bytes()))
    return parse_grids(read_input(data), name.substr(0, at), name.substr(at + 1), notes, options);
  return parse_grids(read_input(data), name, {}, notes, options);
}

Grid read_grid(const Data& data, Notes& notes, const GridOptions& options) {
  std::vector<Grid> grids = read_grids(data, notes, options);
  if (grids.size() > 1) reject("{}: holds {} tables; name one, as in '{}'", data.name(), grids.size(), grids[0].source);
  return std::move(grids[0]);
}

}  // namespace granary

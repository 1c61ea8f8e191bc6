#include "host/base/tables/workbook.hpp"

#include <utf8proc.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <map>
#include <pugixml.hpp>

#include "host/base/core/fail.hpp"
#include "host/base/tables/dates.hpp"
#include "host/base/tables/numerals.hpp"
#include "host/base/tables/text.hpp"

namespace granary {
namespace {

using Node = pugi::xml_node;
constexpr std::size_t max_sheet_columns = 16384;

// A date is stored as a serial number of days, counted from 1900 or, in some workbooks, from 1904.
constexpr int days_from_1904_to_1970 = 24107;
constexpr int serial_of_1970 = 25569;
constexpr int serial_of_march_1900 = 61;  // The count includes a 29 February 1900 that never was.
constexpr int serial_of_year_10000 = 2958466;

// Some writers give every element a prefix, as in <x:row>.
bool is_named(const char* qualified, std::string_view name) {
  const std::string_view whole = qualified;
  return whole.substr(whole.find(':') + 1) == name;
}

Node child_of(Node parent, std::string_view name) {
  return parent.find_child([&](Node node) { return is_named(node.name(), name); });
}

// XML cannot hold every character, so a workbook writes a carriage return as _x000D_, and "_x" itself as _x005F_x.
std::string unescaped(std::string text) {
  constexpr std::size_t escape_length = 7;
  std::string plain;
  std::size_t done = 0;
  for (std::size_t at = text.find("_x"); at != std::string::npos; at = text.find("_x", std::max(at + 1, done))) {
    if (at + escape_length > text.size() || text[at + escape_length - 1] != '_') continue;
    unsigned code = 0;
    const char* end = text.data() + at + escape_length - 1;
    if (std::from_chars(text.data() + at + 2, end, code, 16).ptr != end) continue;
    if (!utf8proc_codepoint_valid(static_cast<utf8proc_int32_t>(code))) continue;
    plain.append(text, done, at - done);
    done = at + escape_length;
    if (code == 0 || (code == '\r' && text[done] == '\n')) continue;
    std::array<utf8proc_uint8_t, 4> bytes{};
    const auto length = utf8proc_encode_char(code == '\r' ? '\n' : static_cast<utf8proc_int32_t>(code), bytes.data());
    plain.append(bytes.begin(), bytes.begin() + length);
  }
  return done == 0 ? text : plain.append(text, done);
}

// Rich text comes in runs; phonetic guides (rPh) are not part of it.
std::string text_of(Node item) {
  std::string text;
  for (const Node part : item) {
    if (is_named(part.name(), "t")) text += part.child_value();
    if (is_named(part.name(), "r")) text += child_of(part, "t").child_value();
  }
  return unescaped(std::move(text));
}

enum class NumberStyle { plain, date, percentage };

// The formats that a workbook names by a number alone, without a code.
NumberStyle built_in_style(int id) {
  if (id == 9 || id == 10) return NumberStyle::percentage;
  const bool western_date = (id >= 14 && id <= 17) || id == 22;
  const bool east_asian_date = (id >= 27 && id <= 36) || (id >= 50 && id <= 58);
  return western_date || east_asian_date ? NumberStyle::date : NumberStyle::plain;
}

NumberStyle number_style(int id, std::string_view code) {
  if (code.empty()) return built_in_style(id);
  for (std::size_t at = 0; at < code.size(); ++at) {
    if (std::string_view("yYdD").find(code[at]) != std::string::npos) return NumberStyle::date;
    if (code[at] == '%') return NumberStyle::percentage;
    if (code[at] == '"' || code[at] == '[')
      at = std::min(code.find(code[at] == '"' ? '"' : ']', at + 1), code.size());
    else if (code[at] == '\\' || code[at] == '_')
      ++at;
  }
  return NumberStyle::plain;
}

// The number, from 1, of the column in a reference such as AB12; 0 if it names none.
std::size_t column_in(std::string_view reference) {
  std::size_t column = 0;
  for (std::size_t at = 0; at < reference.size() && is_letter(reference[at]) && column <= max_sheet_columns; ++at)
    column = 26 * column + (reference[at] & 31);  // A and a are both 1.
  return column;
}

std::size_t line_in(std::string_view reference) {
  std::size_t line = 0;
  std::from_chars(std::ranges::find_if(reference, is_digit), reference.end(), line);
  return line;
}

struct SheetCell {
  std::string text;
  CellType type = CellType::text;
};

// Carries merged labels down their rows. An amount is not carried, since it would then count once for each row.
class MergedRanges {
 public:
  MergedRanges(Node ranges, Grid& grid) {
    for (const Node range : ranges) {
      const std::string_view reference = range.attribute("ref").value();
      const std::string_view last = reference.substr(reference.find(':') + 1);
      const std::size_t column = column_in(reference);
      if (column == 0) continue;
      if (column_in(last) > column) grid.spans.push_back({line_in(reference), column - 1, column_in(last) - 1});
      if (line_in(last) > line_in(reference)) last_lines_[{line_in(reference), column - 1}] = line_in(last);
    }
  }

  void fill(std::size_t line, std::vector<SheetCell>& row) {
    std::erase_if(open_, [&](const auto& entry) { return entry.second.last_line < line; });
    for (const auto& [column, range] : open_) {
      if (column >= row.size()) row.resize(column + 1);
      if (row[column].text.empty()) row[column] = range.label;
    }
    for (auto at = last_lines_.lower_bound({line, 0}); at != last_lines_.end() && at->first.first == line; ++at) {
      const std::size_t column = at->first.second;
      if (column < row.size() &&
          (!is_number(row[column].text) || (row[column].text.size() == 4 && find_year(row[column].text))))
        open_[column] = {row[column], at->second};
    }
  }

 private:
  struct OpenRange {
    SheetCell label;
    std::size_t last_line = 0;
  };
  std::map<std::pair<std::size_t, std::size_t>, std::size_t> last_lines_;  // By the first line and the column.
  std::map<std::size_t, OpenRange> open_;                                  // By the column.
};

const Member* find_member(const std::vector<Member>& members, const std::string& name) {
  const auto part = std::ranges::find(members, lower_case(name), [](const Member& m) { return lower_case(m.name); });
  return part == members.end() ? nullptr : &*part;
}

// A link's target is a path from the archive's root, or from the folder of the part that has the link.
std::string resolve_target(const std::filesystem::path& folder, const std::string& target) {
  return (folder / target).lexically_normal().relative_path().string();
}

// The target of the link whose type ends so, or nothing.
std::string linked_part(Node links, const std::filesystem::path& folder, std::string_view type) {
  for (const Node link : links)
    if (std::string_view(link.attribute("Type").value()).ends_with(type))
      return resolve_target(folder, link.attribute("Target").value());
  return {};
}

// The package's own links name its main part, which is a workbook unless this is another kind of document.
std::string workbook_part(const std::vector<Member>& members) {
  if (find_member(members, "xl/workbook.xml") != nullptr) return "xl/workbook.xml";
  const Member* links = find_member(members, "_rels/.rels");
  pugi::xml_document document;
  if (links == nullptr || !document.load_buffer(links->bytes.data(), links->bytes.size())) return {};
  const Member* part = find_member(members, linked_part(document.document_element(), {}, "/officeDocument"));
  if (part == nullptr || !document.load_buffer(part->bytes.data(), part->bytes.size())) return {};
  return is_named(document.document_element().name(), "workbook") ? part->name : "";
}

class Workbook {
 public:
  Workbook(const std::vector<Member>& members, const std::string& source, Expansion& expansion, Notes& notes)
      : members_(members), source_(source), expansion_(expansion), notes_(notes) {
    const std::filesystem::path part = workbook_part(members);
    folder_ = part.parent_path();
    book_ = load(part.string());
    links_ = load((folder_ / "_rels" / part.filename()).string() + ".rels");
    from_1904_ = child_of(book_.document_element(), "workbookPr").attribute("date1904").as_bool();
    awaits_calculation_ = child_of(book_.document_element(), "calcPr").attribute("fullCalcOnLoad").as_bool();
    for (const pugi::xml_document strings = load_linked("sharedStrings"); const Node item : strings.document_element())
      strings_.push_back(text_of(item));
    const pugi::xml_document styles = load_linked("styles");
    std::map<int, std::string_view> codes;
    for (const Node format : child_of(styles.document_element(), "numFmts"))
      codes[format.attribute("numFmtId").as_int()] = format.attribute("formatCode").value();
    for (const Node style : child_of(styles.document_element(), "cellXfs")) {
      const int id = style.attribute("numFmtId").as_int();
      styles_.push_back(number_style(id, codes[id]));
    }
  }

  std::vector<Sheet> sheets() {
    std::vector<Sheet> found;
    for (const Node sheet : child_of(book_.document_element(), "sheets")) {
      const std::string name = unescaped(sheet.attribute("name").value());
      const char* id = sheet.find_attribute([](pugi::xml_attribute a) { return is_named(a.name(), "id"); }).value();
      const Node link = links_.document_element().find_child_by_attribute("Id", id);
      const pugi::xml_document content = load(resolve_target(folder_, link.attribute("Target").value()));
      if (!content.document_element())
        reject("{}: the workbook is damaged: it lacks the sheet {}", source_, in_quotes(name));
      judge_formulas(child_of(content.document_element(), "sheetData"), name);
      Grid grid = read_sheet(content.document_element());
      const bool hidden = std::string_view(sheet.attribute("state").as_string("visible")) != "visible";
      if (grid.rows() > 0) found.push_back({name, hidden, std::move(grid)});
    }
    return found;
  }

 private:
  // Empty if there is no such part.
  [[nodiscard]] pugi::xml_document load(const std::string& name) const {
    pugi::xml_document document;
    const Member* part = find_member(members_, name);
    if (part == nullptr) return document;
    const auto parsed = document.load_buffer(part->bytes.data(), part->bytes.size(),
                                             pugi::parse_default | pugi::parse_ws_pcdata_single);
    if (!parsed) reject("{}: the workbook is damaged: {}: {}", source_, name, parsed.description());
    return document;
  }

  [[nodiscard]] pugi::xml_document load_linked(const std::string& type) const {
    const std::string name = linked_part(links_.document_element(), folder_, "/" + type);
    return load(name.empty() ? resolve_target(folder_, type + ".xml") : name);
  }

  // A program that writes formulas without calculating them stores 0 for each, and asks for a calculation on opening.
  // Where it has stored some other results, a 0 may be a true one.
  void judge_formulas(Node rows, const std::string& sheet) {
    std::size_t zeros = 0;
    std::size_t others = 0;
    for (const Node row : awaits_calculation_ ? rows : Node())
      for (const Node cell : row)
        if (const std::string_view value = child_of(cell, "v").child_value(); child_of(cell, "f") && !value.empty())
          ++(value == "0" ? zeros : others);
    zeros_are_uncalculated_ = others == 0;
    if (zeros > 0 && !zeros_are_uncalculated_)
      notes_.warn(
          "{}: the sheet {} asks to be calculated, and {} of its formulas hold 0; to be sure of them, open it in a "
          "spreadsheet program and save it",
          source_, in_quotes(sheet), zeros);
  }

  [[nodiscard]] std::string date_of(double serial) const {
    const int days = static_cast<int>(serial);
    if (from_1904_) return Date::from_days(days - days_from_1904_to_1970).iso();
    const int before_false_leap_day = days < serial_of_march_1900 ? 1 : 0;
    return Date::from_days(days - serial_of_1970 + before_false_leap_day).iso();
  }

  [[nodiscard]] SheetCell value_of(Node cell) const {
    const std::string_view type = cell.attribute("t").as_string("n");
    const Node value = child_of(cell, "v");
    if (type == "inlineStr") return {text_of(child_of(cell, "is"))};
    if (type == "b") return {value.text().as_bool() ? "TRUE" : "FALSE"};
    if (type == "s" && value) {
      if (value.text().as_ullong() >= strings_.size())
        reject("{}: the workbook is damaged: cell {} has no text", source_, cell.attribute("r").value());
      return {strings_[value.text().as_ullong()]};
    }
    std::string text = value.child_value();
    const bool lacks_result = (type == "n" ? text.empty() : !value) || (text == "0" && zeros_are_uncalculated_);
    if (const Node formula = child_of(cell, "f"); formula && lacks_result)
      return {fmt::format("={}", formula.child_value()), CellType::uncalculated_formula};
    if (type != "n") return {unescaped(std::move(text))};
    const std::size_t position = cell.attribute("s").as_uint();
    const NumberStyle style = position < styles_.size() ? styles_[position] : NumberStyle::plain;
    if (style == NumberStyle::date)
      if (const auto serial = parse_number(text, '.');
          serial && serial->value >= 0 && serial->value < serial_of_year_10000)
        return {date_of(serial->value)};
    return {std::move(text), style == NumberStyle::percentage ? CellType::percentage : CellType::number};
  }

  // Up to the last cell that holds anything.
  std::vector<SheetCell> read_row(Node row, std::size_t line) {
    std::vector<SheetCell> cells;
    std::size_t column = 0;
    for (const Node cell : row) {
      const std::size_t named = column_in(cell.attribute("r").value());
      if ((named > 0 && named <= column) || named > max_sheet_columns)
        reject("{}:{}: the workbook is damaged: its cells are out of order", source_, line);
      column = named > 0 ? named : column + 1;
      SheetCell value = value_of(cell);
      if (value.text.empty()) continue;
      expansion_.spend(value.text.size(), source_);  // Shared text expands too.
      cells.resize(column - 1);
      cells.push_back(std::move(value));
    }
    return cells;
  }

  Grid read_sheet(Node sheet) {
    Grid grid;
    MergedRanges merged(child_of(sheet, "mergeCells"), grid);
    std::size_t line = 0;
    for (const Node row : child_of(sheet, "sheetData")) {
      line = row.attribute("r").as_uint(line + 1);
      std::vector<SheetCell> cells = read_row(row, line);
      if (cells.empty()) continue;
      const std::size_t own_bytes = bytes_in(cells);
      merged.fill(line, cells);
      expansion_.spend(cells.size() + bytes_in(cells) - own_bytes, source_);  // So do skipped and merged cells.
      for (const SheetCell& cell : cells) grid.add_cell(cell.text, cell.type);
      grid.end_row(line);
    }
    return grid;
  }

  static std::size_t bytes_in(const std::vector<SheetCell>& cells) {
    std::size_t bytes = 0;
    for (const SheetCell& cell : cells) bytes += cell.text.size();
    return bytes;
  }

  const std::vector<Member>& members_;
  const std::string& source_;
  Expansion& expansion_;
  Notes& notes_;
  std::filesystem::path folder_;
  pugi::xml_document book_;
  pugi::xml_document links_;
  std::vector<std::string> strings_;
  std::vector<NumberStyle> styles_;
  bool from_1904_ = false;
  bool awaits_calculation_ = false;
  bool zeros_are_uncalculated_ = false;  // In the sheet in hand.
};

}  // namespace

bool is_workbook(const std::vector<Member>& members, const std::string& source) {
  const auto holds = [&](const char* name) { return std::ranges::count(members, name, &Member::name) > 0; };
  if (holds("xl/workbook.bin") || (holds("mimetype") && holds("content.xml")))
    reject("{}: an .xlsb or .ods workbook; save it as .xlsx or CSV", source);
  return !workbook_part(members).empty();
}

std::vector<Sheet> parse_workbook(const std::vector<Member>& members, const std::string& source, Expansion& expansion,
                                  Notes& notes) {
  return Workbook(members, source, expansion, notes).sheets();
}

}  // namespace granary

#include "host/base/tables/workbook.hpp"

#include <algorithm>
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

// Some writers give every element a prefix, as in <x:row>.
bool is_named(const char* qualified, std::string_view name) {
  const std::string_view whole = qualified;
  return whole.substr(whole.find(':') + 1) == name;
}

Node child_of(Node parent, std::string_view name) {
  return parent.find_child([&](Node node) { return is_named(node.name(), name); });
}

// Rich text comes in runs; phonetic guides (rPh) are not part of it.
std::string text_of(Node item) {
  std::string text;
  for (const Node part : item) {
    if (is_named(part.name(), "t")) text += part.child_value();
    if (is_named(part.name(), "r")) text += child_of(part, "t").child_value();
  }
  return text;
}

bool is_date_format(int id, std::string_view code) {
  if (code.empty()) return (id >= 14 && id <= 17) || id == 22 || (id >= 27 && id <= 36) || (id >= 50 && id <= 58);
  for (std::size_t at = 0; at < code.size(); ++at) {
    if (std::string_view("yYdD").find(code[at]) != std::string::npos) return true;
    if (code[at] == '"' || code[at] == '[')
      at = std::min(code.find(code[at] == '"' ? '"' : ']', at + 1), code.size());
    else if (code[at] == '\\' || code[at] == '_')
      ++at;
  }
  return false;
}

class Workbook {
 public:
  Workbook(const std::vector<Member>& members, const std::string& source, Expansion& expansion)
      : members_(members), source_(source), expansion_(expansion) {
    for (const pugi::xml_document strings = load("xl/sharedStrings.xml"); const Node item : strings.document_element())
      strings_.push_back(text_of(item));
    const pugi::xml_document styles = load("xl/styles.xml");
    std::map<int, std::string_view> codes;
    for (const Node format : child_of(styles.document_element(), "numFmts"))
      codes[format.attribute("numFmtId").as_int()] = format.attribute("formatCode").value();
    for (const Node style : child_of(styles.document_element(), "cellXfs")) {
      const int id = style.attribute("numFmtId").as_int();
      date_styles_.push_back(is_date_format(id, codes[id]));
    }
  }

  std::vector<Sheet> sheets() {
    const pugi::xml_document book = load("xl/workbook.xml");
    const pugi::xml_document links = load("xl/_rels/workbook.xml.rels");
    from_1904_ = child_of(book.document_element(), "workbookPr").attribute("date1904").as_bool();
    std::vector<Sheet> found;
    for (const Node sheet : child_of(book.document_element(), "sheets")) {
      const char* id = sheet.find_attribute([](pugi::xml_attribute a) { return is_named(a.name(), "id"); }).value();
      const std::string target = links.document_element().find_child_by_attribute("Id", id).attribute("Target").value();
      const pugi::xml_document content = load(target.starts_with('/') ? target.substr(1) : "xl/" + target);
      if (!content.document_element())
        reject("{}: the workbook is damaged: it lacks the sheet {}", source_,
               in_quotes(sheet.attribute("name").value()));
      Grid grid = read_sheet(child_of(content.document_element(), "sheetData"));
      const bool hidden = std::string_view(sheet.attribute("state").as_string("visible")) != "visible";
      if (grid.rows() > 0) found.push_back({sheet.attribute("name").value(), hidden, std::move(grid)});
    }
    return found;
  }

 private:
  // Empty if there is no such part.
  [[nodiscard]] pugi::xml_document load(const std::string& name) const {
    pugi::xml_document document;
    const auto part = std::ranges::find(members_, lower_case(name), [](const Member& m) { return lower_case(m.name); });
    if (part == members_.end()) return document;
    const auto parsed = document.load_buffer(part->bytes.data(), part->bytes.size(),
                                             pugi::parse_default | pugi::parse_ws_pcdata_single);
    if (!parsed) reject("{}: the workbook is damaged: {}: {}", source_, name, parsed.description());
    return document;
  }

  // Serial 25569 is 1970-01-01. Below 61 the count includes a 29 February 1900 that never was.
  [[nodiscard]] std::string date_of(double serial) const {
    const int days = static_cast<int>(serial);
    return Date::from_days(from_1904_ ? days - 24107 : days - 25569 + (days < 61)).iso();
  }

  [[nodiscard]] std::string value_of(Node cell) const {
    const std::string_view type = cell.attribute("t").as_string("n");
    const Node value = child_of(cell, "v");
    if (type == "inlineStr") return text_of(child_of(cell, "is"));
    if (type == "b") return value.text().as_bool() ? "TRUE" : "FALSE";
    if (type == "s" && value) {
      if (value.text().as_ullong() >= strings_.size())
        reject("{}: the workbook is damaged: cell {} has no text", source_, cell.attribute("r").value());
      return strings_[value.text().as_ullong()];
    }
    std::string text = value.child_value();
    if (type != "n") return text;
    if (const Node formula = child_of(cell, "f"); formula && text.empty())
      return fmt::format("={} (never calculated)", formula.child_value());
    const std::size_t style = cell.attribute("s").as_uint();
    if (style < date_styles_.size() && date_styles_[style])
      if (const auto serial = parse_number(text, '.'); serial && serial->value >= 0 && serial->value < 2958466)
        return date_of(serial->value);
    return text;
  }

  Grid read_sheet(Node data) {
    Grid grid;
    std::size_t line = 0;
    for (const Node row : data) {
      line = row.attribute("r").as_uint(line + 1);
      std::size_t filled = 0;
      std::size_t column = 0;
      for (const Node cell : row) {
        std::size_t named = 0;
        for (const char* at = cell.attribute("r").value(); is_letter(*at) && named <= max_sheet_columns; ++at)
          named = 26 * named + (*at & 31);
        if ((named > 0 && named <= column) || named > max_sheet_columns)
          reject("{}:{}: the workbook is damaged: its cells are out of order", source_, line);
        column = named > 0 ? named : column + 1;
        const std::string text = value_of(cell);
        if (text.empty()) continue;
        expansion_.spend(text.size() + column - filled, source_);  // Shared text and skipped cells expand too.
        while (++filled < column) grid.add_cell({});
        grid.add_cell(text);
      }
      grid.end_row(line);
    }
    return grid;
  }

  const std::vector<Member>& members_;
  const std::string& source_;
  Expansion& expansion_;
  std::vector<std::string> strings_;
  std::vector<bool> date_styles_;
  bool from_1904_ = false;
};

}  // namespace

bool is_workbook(const std::vector<Member>& members, const std::string& source) {
  const auto holds = [&](const char* name) { return std::ranges::count(members, name, &Member::name) > 0; };
  if (holds("xl/workbook.bin") || (holds("mimetype") && holds("content.xml")))
    reject("{}: an .xlsb or .ods workbook; save it as .xlsx or CSV", source);
  return holds("xl/workbook.xml");
}

std::vector<Sheet> parse_workbook(const std::vector<Member>& members, const std::string& source, Expansion& expansion) {
  return Workbook(members, source, expansion).sheets();
}

}  // namespace granary

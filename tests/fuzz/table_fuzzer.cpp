// A libFuzzer target for the readers of text, tables, numbers, dates and workbooks. Run it with ./dev fuzz.
// Any input must be read or refused with an InputError.

#include <cmath>
#include <cstdlib>

#include "granary/error.hpp"
#include "host/base/tables/csv.hpp"
#include "host/base/tables/numerals.hpp"
#include "host/base/tables/rma.hpp"
#include "host/base/tables/table_shapes.hpp"
#include "host/base/tables/text.hpp"
#include "host/base/tables/workbook.hpp"

namespace granary {
namespace {

void require(bool holds) {
  if (!holds) std::abort();
}

void attempt(const auto& action) {
  try {
    action();
  } catch (const InputError& error) {
    require(std::string_view(error.what()).starts_with("input"));
  }
}

void read_every_way(const Grid& grid) {
  Notes notes;
  attempt([&] { wide_table(grid, notes); });
  attempt([&] { labelled_matrix(grid, notes); });
  const Table table = open_table(grid, notes);
  for (std::size_t column = 0; column < std::min<std::size_t>(table.names().size(), 8); ++column) {
    attempt([&] {
      for (const double value : table.numbers(column, Missing::refused)) require(std::isfinite(value));
    });
    attempt([&] {
      for (const Date date : table.dates(column)) require(parse_date(date.iso(), DateOrder::day_first) == date);
    });
    attempt([&] { require(table.years(column).size() == table.rows()); });
    attempt([&] { require(table.labels({column}).index.size() == table.rows()); });
  }
}

// A checksum would stop almost every mutation of a real workbook, so the input stands for its parts.
void read_as_workbook(const std::string& xml) {
  const std::vector<Member> members{{"xl/workbook.xml", R"(<w><sheets><sheet name="a" id="1"/></sheets></w>)"},
                                    {"xl/_rels/workbook.xml.rels", R"(<r><l Id="1" Target="a.xml"/></r>)"},
                                    {"xl/a.xml", xml},
                                    {"xl/styles.xml", xml},
                                    {"xl/sharedStrings.xml", xml}};
  Expansion expansion(xml.size());
  for (Sheet& sheet : parse_workbook(members, "input", expansion)) {
    sheet.grid.source = "input";
    read_every_way(sheet.grid);
  }
}

void write_and_read_back(std::string_view text) {
  CsvWriter csv({"name", "value"});
  csv.text(text).number(1).end_row();
  require(parse_delimited("sep=,\n" + csv.str(), "input").cell(1, 0) == text);
}

}  // namespace
}  // namespace granary

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name.
extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  using namespace granary;
  const std::string bytes(data, size);
  Notes notes;
  write_and_read_back(trim(bytes));
  attempt([&] {
    if (bytes.starts_with('<')) return read_as_workbook(bytes);
    for (const Grid& grid : parse_grids(bytes, "input", {}, notes)) read_every_way(grid);
  });
  return 0;
}

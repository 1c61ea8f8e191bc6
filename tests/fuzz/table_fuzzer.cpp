// A libFuzzer target for the readers of text, tables, numbers, units, dates, workbooks and loss histories. Run it with
// ./dev fuzz. Any input must be read or refused with an InputError.

#include <cmath>
#include <cstdlib>

#include "granary/error.hpp"
#include "host/base/tables/csv.hpp"
#include "host/base/tables/numerals.hpp"
#include "host/base/tables/rma.hpp"
#include "host/base/tables/table_shapes.hpp"
#include "host/base/tables/text.hpp"
#include "host/base/tables/tidy.hpp"
#include "host/base/tables/workbook.hpp"
#include "host/pool/history/history.hpp"

namespace granary {
namespace {

void require(bool holds) {
  if (!holds) std::abort();
}

void attempt(const auto& action) {
  try {
    action();
  } catch (const InputError& error) {
    const std::string_view message = error.what();
    require(message.starts_with("input") || message.starts_with("history") || message.starts_with("the history"));
  }
}

void read_columns(const Table& table) {
  for (std::size_t column = 0; column < std::min<std::size_t>(table.names().size(), 8); ++column) {
    attempt([&] {
      for (const double value : table.numbers(column, Missing::refused)) require(std::isfinite(value));
    });
    attempt([&] {
      for (const Date date : table.dates(column)) require(parse_date(date.iso(), DateOrder::day_first) == date);
    });
    attempt([&] {
      for (const double value : table.amounts(column)) require(!std::isinf(value));
    });
    attempt([&] { require(table.degrees(column).size() == table.measurements(column).size()); });
    attempt([&] { require(table.years(column).size() == table.rows()); });
    attempt([&] { require(table.labels({column}).index.size() == table.rows()); });
  }
}

void read_every_way(const Grid& grid) {
  Notes notes;
  attempt([&] { labelled_matrix(grid, notes); });
  attempt([&] {
    for (const Table& table : tidy_tables({grid}, {}, {}, notes)) read_columns(table);
  });
  if (grid.sheet.empty()) return;
  attempt([&] {
    const TableNeeds needs = TableNeeds::named({"liability"}, {"@sheet"});
    for (const Table& table : tidy_tables({grid, grid}, needs, {}, notes)) read_columns(table);
  });
}

// The input's length chooses the options, so that each of them meets every kind of input.
history::ReadOptions options_for(std::size_t size) {
  history::ReadOptions options;
  options.missing_indemnity = static_cast<history::MissingIndemnity>(size % 3);
  if (size % 7 < 3) options.repeated_rows = static_cast<history::RepeatedRows>(size % 7);
  if (size % 5 == 0) options.reading = {.where = {"year!=2001"}, .missing = {"x"}};
  if (size % 11 == 0) options.reading = {.encoding = "gbk", .decimal = "comma"};
  if (size % 13 == 0) options.columns = {"crop=@file"};
  return options;
}

void read_as_history(const std::string& bytes) {
  Notes notes;
  const history::History history =
      history::read_history({Data::from_bytes("input", bytes)}, options_for(bytes.size()), notes);
  require(!history.records.empty());
  for (std::size_t i = 0; i < history.records.size(); ++i) {
    const history::Record& record = history.records[i];
    require(record.liability >= 0 && std::isfinite(record.liability + record.indemnity));
    require(record.region < history.regions.size() && record.crop < history.crops.size());
    require(i == 0 || history::record_key(history.records[i - 1]) < history::record_key(record));
  }
}

// A checksum would stop almost every mutation of a real workbook, so the input stands for its parts.
void read_as_workbook(const std::string& xml) {
  const std::vector<Member> members{{"xl/workbook.xml", R"(<w><sheets><sheet name="a" id="1"/></sheets>)"
                                                        R"(<calcPr fullCalcOnLoad="1"/></w>)"},
                                    {"xl/_rels/workbook.xml.rels", R"(<r><l Id="1" Target="a.xml"/></r>)"},
                                    {"xl/a.xml", xml},
                                    {"xl/styles.xml", xml},
                                    {"xl/sharedStrings.xml", xml}};
  Expansion expansion(xml.size());
  Notes notes;
  for (Sheet& sheet : parse_workbook(members, "input", expansion, notes)) {
    sheet.grid.sheet = sheet.name;
    sheet.grid.source = "input";
    read_every_way(sheet.grid);
  }
}

void write_and_read_back(std::string_view text) {
  CsvWriter csv({"name", "value"});
  csv.text(text).number(1).end_row();
  Notes notes;
  require(parse_delimited("sep=,\n" + csv.str(), "input", notes).cell(1, 0) == text);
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
  attempt([&] { read_as_history(bytes); });
  return 0;
}

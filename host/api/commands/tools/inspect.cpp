#include "granary/inspect.hpp"

#include <algorithm>

#include "host/api/command.hpp"
#include "host/api/pool/source.hpp"
#include "host/base/core/fail.hpp"
#include "host/base/core/files.hpp"
#include "host/base/core/words.hpp"
#include "host/base/results/columns.hpp"
#include "host/base/results/json.hpp"
#include "host/base/results/stored_notes.hpp"
#include "host/base/tables/csv.hpp"
#include "host/base/tables/roles.hpp"
#include "host/base/tables/survey.hpp"
#include "host/pool/history/read_checks.hpp"
#include "host/pool/history/read_columns.hpp"

namespace granary::api {
namespace {

struct Inspection {
  Result result{"inspection"};
  std::string csv;
};

void declare_inspect(OptionList& list, InspectOptions& options) {
  list.add("files", "FILE", options.history, "Loss histories, or any other tables").required().member("history");
  declare_history_reading(list, options);
  list.add("-o,--output", "FILE.csv", options.output, "Write the tidy table here");
}

void check_tidy_output(const InspectOptions& options) {
  if (options.output.empty()) return;
  if (options.output.extension() != ".csv")
    reject("-o {}: the tidy table is CSV; give it a name that ends in .csv", options.output.string());
  for (const Data& data : options.history)
    if (std::error_code absent_file; data.is_file() && equivalent(options.output, data.name(), absent_file))
      reject("-o {}: that is one of the files being read; choose another name", options.output.string());
  check_writable(options.output);
}

// A dimension numbered from 1, with the arrays that lie along it.
void add_list(Result& result, const std::string& dimension, std::size_t size, const Columns& columns) {
  result.add_index(dimension, size, 1);
  columns.add_to(result);
}

void store_roles(const std::vector<history::TableReport>& reports, Result& result) {
  Columns tables({"table"});
  Columns roles({"use"});
  std::size_t uses = 0;
  for (const history::TableReport& report : reports) {
    tables.put("source", report.source, "the file, sheet or member");
    tables.put("rows", static_cast<double>(report.rows), "its rows, once it is tidy");
    tables.put("unused", join(report.unused_columns), "the columns that have no role");
    for (const history::RoleReport& role : report.roles) {
      roles.put("source", report.source, "the file, sheet or member");
      roles.put("role", role.role, "what the column is for");
      roles.put("column", role.column, "its header");
      roles.put("kind", role.kind, "key, amount or rate");
      roles.put("unit", role.unit, "how its numbers are read");
      roles.put("reason", role.reason, "why it has the role");
      ++uses;
    }
  }
  add_list(result.add_group("tables"), "table", reports.size(), tables);
  add_list(result.add_group("roles"), "use", uses, roles);
}

void store_years(const history::History& history, Result& group) {
  Columns columns({"period"});
  const std::vector<history::YearTotal> totals = history::totals_by_year(history);
  for (const history::YearTotal& total : totals) {
    columns.put("year", total.year, "the year", "year");
    columns.put("records", static_cast<double>(total.records), "its pairs of a region and a crop");
    columns.put("liability", total.liability, "its liability", "money");
    columns.put("indemnity", total.indemnity, "its indemnity", "money");
    columns.put("premium", total.premium, "its premium", "money");
    columns.put("loss_cost", total.liability > 0 ? total.loss_cost() : absent, "indemnity over liability", "fraction");
  }
  add_list(group, "period", totals.size(), columns);
}

void store_records(const history::History& history, Result& group) {
  std::vector<std::int64_t> years;
  std::vector<std::string> regions, crops;
  std::vector<double> liability, indemnity, premium;
  for (const history::Record& record : history.records) {
    years.push_back(record.year);
    regions.push_back(history.regions[record.region]);
    crops.push_back(history.crops[record.crop]);
    liability.push_back(record.liability);
    indemnity.push_back(record.indemnity);
    premium.push_back(record.premium);
  }
  group.add_index("record", history.records.size(), 1);
  group.add("year", {"record"}, std::move(years), "the year", "year");
  group.add("region", {"record"}, std::move(regions), "the region");
  group.add("crop", {"record"}, std::move(crops), "the crop");
  group.add("liability", {"record"}, std::move(liability), "its liability", "money");
  group.add("indemnity", {"record"}, std::move(indemnity), "its indemnity", "money");
  if (history.has_premium) group.add("premium", {"record"}, std::move(premium), "its premium", "money");
}

std::string tidy_history(const history::History& history) {
  std::vector<std::string> header{"year", "region", "crop", "liability", "indemnity"};
  if (history.has_premium) header.emplace_back("premium");
  CsvWriter csv(header);
  for (const history::Record& record : history.records) {
    csv.number(record.year).text(history.regions[record.region]).text(history.crops[record.crop]);
    csv.number(record.liability).number(record.indemnity);
    if (history.has_premium) csv.number(record.premium);
    csv.end_row();
  }
  return csv.str();
}

Inspection inspect_history(const InspectOptions& options, Notes& notes) {
  std::vector<history::TableReport> reports;
  const history::History history = read_history(options, notes, &reports);
  Inspection found;
  found.result.add_dimension("region", history.regions);
  found.result.add_dimension("crop", history.crops);
  store_roles(reports, found.result);
  store_years(history, found.result.add_group("years"));
  store_records(history, found.result.add_group("records"));
  if (!options.output.empty()) found.csv = tidy_history(history);
  return found;
}

Inspection inspect_columns(const InspectOptions& options, Notes& notes) {
  Inspection found;
  Columns tables({"table"});
  Columns columns({"position"});
  std::size_t table_count = 0;
  std::size_t column_count = 0;
  ColumnUnitCheck units;
  for (const Data& data : options.history)
    for (const Table& table : tidy_tables(read_needed_grids(data, {}, options, notes), {}, options, notes)) {
      units.add(table);
      TableSurvey survey = survey_table(table, notes);
      tables.put("source", table.source(), "the file, sheet or member");
      tables.put("rows", static_cast<double>(table.rows()), "its rows, once it is tidy");
      for (const ColumnSurvey& column : survey.columns) {
        columns.put("source", table.source(), "the file, sheet or member");
        columns.put("column", column.name, "its header");
        columns.put("kind", column.kind, "what it holds");
        columns.put("unit", column.unit, "what its header says of its numbers");
        columns.put("missing", static_cast<double>(column.missing), "its gaps");
        columns.put("contents", column.contents, "its range, or its first names");
      }
      ++table_count;
      column_count += survey.columns.size();
      found.csv = std::move(survey.csv);
    }
  if (const std::string fault = units.fault(); !fault.empty()) notes.warn("{}", fault);
  if (options.keep_totals) notes.warn("--keep-totals has no effect, since this is not a loss history");
  if (table_count > 1 && !options.output.empty())
    reject("-o {}: these {} tables are not one loss history; inspect them one at a time", options.output.string(),
           table_count);
  add_list(found.result.add_group("tables"), "table", table_count, tables);
  add_list(found.result.add_group("columns"), "position", column_count, columns);
  return found;
}

// Whether a table that could not be read as a history was meant as one, so that its refusal stands.
bool is_meant_as_history(const InspectOptions& options) {
  const bool has_history_option = !options.column.empty() || options.first_year || options.last_year ||
                                  options.missing_indemnity || options.repeated_rows || !options.on_level.empty();
  if (has_history_option) return true;
  Notes repeated;
  const TableNeeds needs = history::history_needs({});
  for (const Data& data : options.history) {
    const std::vector<Table> tables =
        tidy_tables(read_needed_grids(data, needs, options, repeated), needs, options, repeated);
    if (tables.empty() || std::ranges::any_of(tables, history::looks_like_history)) return true;
  }
  return false;
}

Inspection inspect_as_fits(const InspectOptions& options, Notes& notes) {
  try {
    return inspect_history(options, notes);
  } catch (const InputError& error) {
    if (is_meant_as_history(options)) throw;
    notes = Notes();
    Inspection found = inspect_columns(options, notes);
    std::vector<Heading> headings;
    for (const std::string& name : found.result.group("columns").values<std::string>("column"))
      headings.push_back({name});
    notes.add({HeadingIndex(headings).has_match(roles::liability()),
               fmt::format("not a loss history as it stands: {}", error.what())});
    return found;
  }
}

Json inspection_json(const Result& result, const Notes& notes) {
  Json summary{{"history", result.has("years")}};
  for (const auto& [group, dimension] :
       {std::pair{"tables", "table"}, {"roles", "use"}, {"columns", "position"}, {"years", "period"}})
    summary[group] = result.has(group) ? json_rows(result.group(group), dimension) : Json::array();
  for (const char* list : {"tables", "columns", "years"})
    for (Json& row : summary[list])
      for (const char* whole : {"rows", "missing", "year", "records"})
        if (row.contains(whole)) row[whole] = row[whole].get<std::int64_t>();
  for (const auto& [field, dimension] : {std::pair{"regions", "region"}, {"crops", "crop"}})
    summary[field] = result.has(dimension) ? Json(result.values<std::string>(dimension)) : Json::array();
  summary["notes"] = Json::array();
  summary["warnings"] = Json::array();
  for (const Note& note : notes.all()) summary[note.warning ? "warnings" : "notes"].push_back(note.text);
  return summary;
}

// The notes are this command's answer, so they go into its text, and are told apart from it only if it fails.
Result perform_inspect(const InspectOptions& options, Call& call) {
  check_tidy_output(options);
  Notes notes;
  Inspection found;
  try {
    found = inspect_as_fits(options, notes);
  } catch (const InputError&) {
    for (const Note& note : notes.all()) call.tell(note);
    throw;
  }
  if (!options.output.empty()) write_atomically(options.output, found.csv);
  store_notes(notes.all(), found.result);
  set_summary(found.result, inspection_json(found.result, notes));
  return std::move(found.result);
}

}  // namespace

void add_inspect(Commands& commands) {
  commands.add({"inspect", "Show how a table will be read, and what looks wrong in it",
                "granary inspect losses.xlsx -o tidy.csv"},
               declare_inspect, perform_inspect);
}

}  // namespace granary::api

granary::Result granary::inspect_tables(const InspectOptions& options, const Caller& caller) {
  return api::perform(options, caller, api::declare_inspect, api::perform_inspect);
}

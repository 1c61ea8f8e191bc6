#include "host/pool/history/split.hpp"

#include <map>

#include "host/base/core/fail.hpp"
#include "host/base/core/words.hpp"
#include "host/base/tables/roles.hpp"

namespace granary::history {
namespace {

struct Listed {
  std::string name;
  bool ceded = false;
  std::size_t line = 0;
  bool found = false;
};

/// By the key of each unit's name.
std::map<std::string, Listed> list_units(const Table& table, const std::vector<std::size_t>& columns) {
  const Labels units = table.labels(columns);
  const std::size_t group = table.role_column({"group", {"decision", "split", "status"}});
  std::map<std::string, Listed> listed;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const std::string word = name_key(table.cell(row, group));
    const bool ceded = word == "ceded" || word == "cede";
    if (!ceded && word != "retained" && word != "retain")
      table.reject(row, group, fmt::format("must be retained or ceded, not '{}'", table.cell(row, group)));
    const std::string& name = units.names[units.index[row]];
    const Listed& first = listed.try_emplace(name_key(name), Listed{name, ceded, table.line(row)}).first->second;
    if (first.ceded != ceded)
      table.reject(row, group, fmt::format("line {} puts {} in the other group", first.line, name));
  }
  return listed;
}

}  // namespace

std::string word_for(UnitKind kind) { return kind == UnitKind::crop ? "crop" : "region-crop"; }

std::string unit_name(const History& history, const Record& record, UnitKind kind) {
  const std::string& crop = history.crops[record.crop];
  return kind == UnitKind::crop ? crop : history.regions[record.region] + "/" + crop;
}

Split read_split(const Data& data, const History& history, Notes& notes) {
  const Table table = read_table(data, notes);
  std::vector<std::size_t> columns = table.find_role(roles::region());
  Split split{columns.empty() ? UnitKind::crop : UnitKind::region_crop};
  columns.push_back(table.role_column(roles::crop()));
  std::map<std::string, Listed> listed = list_units(table, columns);

  std::set<std::string> unlisted;
  for (const Record& record : history.records) {
    if (record.year != history.last_year || record.liability == 0) continue;
    const std::string name = unit_name(history, record, split.unit);
    const auto entry = listed.find(name_key(name));
    if (entry == listed.end()) {
      unlisted.insert(name);
      continue;
    }
    entry->second.found = true;
    if (entry->second.ceded) split.ceded.insert(name);
  }
  std::vector<std::string> unknown;
  for (const auto& [key, entry] : listed)
    if (!entry.found) unknown.push_back(entry.name);
  if (unknown.size() == listed.size())
    reject("{}: none of its units ({}) has liability in the history's last year, {}", table.source(), join(unknown, 3),
           history.last_year);
  if (!unknown.empty())
    notes.warn("{}: ignored {} of its units, with no liability in the history's last year: {}", table.source(),
               format_count(unknown.size()), join(unknown, 8));
  if (!unlisted.empty())
    notes.warn("{}: retained {} of the history's units, which it does not list: {}", table.source(),
               format_count(unlisted.size()), join({unlisted.begin(), unlisted.end()}, 8));
  return split;
}

}  // namespace granary::history

#include "host/base/tables/tidy.hpp"

#include <algorithm>
#include <set>
#include <span>

#include "host/base/core/fail.hpp"
#include "host/base/core/words.hpp"
#include "host/base/tables/conditions.hpp"
#include "host/base/tables/reshape.hpp"
#include "host/base/tables/rma.hpp"
#include "host/base/tables/table_builder.hpp"

namespace granary {
namespace {

// The role under the name that the user chose for it, if there is one.
Role as_chosen(const Role& role, const ColumnChoices& choices) {
  const std::string chosen = choices.names(role.name);
  return chosen.empty() ? role : Role{chosen, {}, role.kind};
}

std::vector<std::size_t> columns_for(const Table& table, const Role& role, const ColumnChoices& choices) {
  const std::string chosen = choices.names(role.name);
  if (!chosen.empty() && !table.matches(chosen).empty()) return table.matches(chosen);
  return table.candidates(as_chosen(role, choices));
}

// The column's distinct cells, unless they are too many to be measures.
std::vector<Heading> possible_measures(const Table& table, std::size_t column) {
  std::set<std::string_view> cells;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    if (!table.cell(row, column).empty()) cells.insert(table.cell(row, column));
    if (cells.size() > max_measures) return {};
  }
  std::vector<Heading> headings;
  headings.reserve(cells.size());
  for (const std::string_view cell : cells) headings.push_back({std::string(cell)});
  return headings;
}

class TableTidier {
 public:
  TableTidier(const TableNeeds& needs, const ReadingOptions& reading, Notes& notes)
      : needs_(needs), reading_(reading), conditions_(reading.where), notes_(notes) {}

  [[nodiscard]] bool uses(const std::string& name) const {
    return needs_.choices.mentions(name) || conditions_.mentions(name);
  }

  // Nothing if the conditions leave no row.
  std::optional<Table> tidy(std::span<Grid> grids) const {
    std::vector<Table> tables;
    RowConditions left = conditions_;
    for (Grid& grid : grids) {
      if (uses("@sheet") && grid.sheet.empty())
        reject("{}: this is not a workbook, so it has no sheet's name; its own name is @file", grid.source);
      if (!conditions_.accepts("@sheet", grid.sheet) || !conditions_.accepts("@file", grid.file)) {
        notes_.inform("{}: left out, as --where asks", grid.source);
        continue;
      }
      left = conditions_;
      Table table = open_named(std::move(grid), grids.size() > 1);
      left.apply_possible(table, notes_);
      if (table.rows() > 0) tables.push_back(with_years_down(std::move(table)));
    }
    if (tables.empty()) return {};
    Table table = tables.size() == 1 ? std::move(tables[0]) : stack(tables);
    left.apply_possible(table, notes_);
    if (table.rows() == 0) return {};
    table = with_measures_across(std::move(table));
    left.apply_all(table, notes_);
    if (table.rows() == 0) return {};
    return table;
  }

 private:
  // The table, with columns for the names of its sheet and file where they are of use.
  [[nodiscard]] Table open_named(Grid grid, bool among_others) const {
    std::vector<std::pair<std::string, std::string>> added;
    if (uses("@sheet") || (among_others && !grid.sheet.empty())) added.emplace_back("@sheet", grid.sheet);
    if (uses("@file")) added.emplace_back("@file", grid.file);
    Table table = open_table(std::move(grid), notes_, reading_);
    if (added.empty()) return table;
    std::vector<Heading> headings = table.headings();
    for (const auto& [name, value] : added) headings.push_back({name});
    TableBuilder builder(table, std::move(headings));
    for (std::size_t row = 0; row < table.rows(); ++row) {
      for (std::size_t column = 0; column < table.names().size(); ++column) builder.copy(table, row, column);
      for (const auto& [name, value] : added) builder.add(value, table, row, 0);
      builder.end_row();
    }
    return builder.finish();
  }

  [[nodiscard]] Table with_years_down(Table table) const {
    const std::vector<std::size_t> years = years_across(table);
    const auto is_met = [&](const Role& role) {
      const std::vector<std::size_t> columns = columns_for(table, role, needs_.choices);
      return !columns.empty() && (!std::ranges::binary_search(years, columns[0]) ||
                                  table.names()[columns[0]] == needs_.choices.names(role.name));
    };
    if (years.empty() || (!needs_.measures.empty() && std::ranges::all_of(needs_.measures, is_met))) return table;
    return stack_years(table, years, notes_);
  }

  [[nodiscard]] Table with_measures_across(Table table) const {
    std::vector<Role> unmet;
    std::vector<std::size_t> taken;
    for (const Role& role : needs_.measures) {
      const std::vector<std::size_t> columns = columns_for(table, role, needs_.choices);
      columns.empty() ? unmet.push_back(as_chosen(role, needs_.choices)) : taken.push_back(columns[0]);
    }
    const bool all_met = !needs_.measures.empty() && unmet.empty();
    for (std::size_t column = 0; column < table.names().size(); ++column) {
      const bool named = names_measures(table.names()[column]);
      if ((unmet.empty() && !named) || table.is_numeric(column)) continue;
      const std::vector<Heading> measures = possible_measures(table, column);
      const HeadingIndex index(measures);
      const bool fits = unmet.empty()
                            ? measures.size() > 1
                            : std::ranges::all_of(unmet, [&](const Role& role) { return index.has_match(role); });
      if (fits && all_met)
        notes_.warn("{0}: its rows are of {1} kinds of '{2}', which are read as one; --where '{2}={3}' keeps one",
                    table.source(), measures.size(), table.names()[column], measures[0].name);
      if (!fits || all_met) continue;
      if (const std::optional<std::size_t> values = find_value_column(table, taken))
        return spread_measures(table, column, *values, notes_);
    }
    return table;
  }

  // Each table must have the first one's columns, in the same units, but may have them in another order.
  [[nodiscard]] Table stack(const std::vector<Table>& tables) const {
    const Table& first = tables[0];
    TableBuilder builder(first, first.headings());
    builder.rename(first.source().substr(0, first.source().rfind('#')));
    for (const Table& table : tables) {
      std::vector<std::size_t> columns;
      for (std::size_t column = 0; column < first.names().size(); ++column) {
        const bool in_place = column < table.names().size() && table.names()[column] == first.names()[column];
        const std::vector<std::size_t> found = in_place ? std::vector{column} : table.matches(first.names()[column]);
        if (found.size() != 1 || unit_in(table.headings()[found[0]]).scale != unit_in(first.headings()[column]).scale)
          reject(
              "{}: has no column '{}' in the unit that {} has; give them the same headers, or leave it out, as in "
              "--where '@sheet!={}'",
              table.source(), first.names()[column], first.source(),
              table.source().substr(table.source().rfind('#') + 1));
        columns.push_back(found[0]);
      }
      warn_of_extra_columns(table, columns, first);
      for (std::size_t row = 0; row < table.rows(); ++row) {
        for (const std::size_t column : columns) builder.copy(table, row, column);
        builder.end_row();
      }
    }
    return builder.finish();
  }

  void warn_of_extra_columns(const Table& table, const std::vector<std::size_t>& taken, const Table& first) const {
    std::vector<std::string> extra;
    for (std::size_t column = 0; column < table.names().size(); ++column) {
      const std::string& name = table.names()[column];
      if (!name.empty() && !name.starts_with('@') && std::ranges::count(taken, column) == 0)
        extra.push_back("'" + name + "'");
    }
    if (!extra.empty())
      notes_.warn("{}: left out {}, which {} lacks; give them the same headers", table.source(), join(extra, 5),
                  first.source());
  }

  const TableNeeds& needs_;
  const ReadingOptions& reading_;
  RowConditions conditions_;
  Notes& notes_;
};

// "book.xlsx" for its sheets.
std::string_view file_of(const Grid& grid) {
  const std::string_view source = grid.source;
  const bool names_sheet = !grid.sheet.empty() && source.ends_with("#" + grid.sheet);
  return names_sheet ? source.substr(0, source.size() - grid.sheet.size() - 1) : source;
}

}  // namespace

TableNeeds TableNeeds::named(const std::vector<std::string>& measures, const std::vector<std::string>& keys) {
  TableNeeds needs;
  std::vector<std::string> roles;
  std::vector<std::string> words;
  for (const std::vector<std::string>* names : {&measures, &keys})
    for (const std::string& name : *names) {
      if (name.empty()) continue;
      roles.push_back(std::to_string(roles.size()));
      words.push_back(roles.back() + "=" + name);
      if (names == &measures) needs.measures.push_back({roles.back()});
    }
  needs.choices = ColumnChoices(words, roles);
  return needs;
}

std::vector<Table> tidy_tables(std::vector<Grid> grids, const TableNeeds& needs, const ReadingOptions& reading,
                               Notes& notes) {
  const TableTidier tidier(needs, reading, notes);
  std::vector<Table> tables;
  for (std::size_t first = 0, end = 0; first < grids.size(); first = end) {
    while (end < grids.size() && file_of(grids[end]) == file_of(grids[first])) ++end;
    if (std::optional<Table> table = tidier.tidy(std::span(grids).subspan(first, end - first)))
      tables.push_back(std::move(*table));
  }
  return tables;
}

std::vector<Grid> read_needed_grids(const Data& data, const TableNeeds& needs, const ReadingOptions& reading,
                                    Notes& notes) {
  return read_grids(data, notes, {reading.encoding, TableTidier(needs, reading, notes).uses("@sheet")});
}

Table read_tidy_table(const Data& data, const TableNeeds& needs, const ReadingOptions& reading, Notes& notes) {
  const TableTidier tidier(needs, reading, notes);
  std::vector<Grid> grids = read_needed_grids(data, needs, reading, notes);
  if (file_of(grids.front()) != file_of(grids.back()) && !tidier.uses("@file"))
    reject("{}: holds {} tables; name one, as in '{}'", data.name(), grids.size(), grids[0].source);
  std::optional<Table> table = tidier.tidy(grids);
  if (!table) reject("{}: no row has {}", data.name(), join(reading.where));
  ColumnUnitCheck units;
  units.add(*table);
  units.finish();
  return std::move(*table);
}

void ColumnUnitCheck::add(const Table& table) {
  for (const std::string& word : table.reading().column_unit)
    found_[word] |= !table.matches(word.substr(0, word.rfind('='))).empty();
  names_ = table.names();
}

std::string ColumnUnitCheck::fault() const {
  for (const auto& [word, found] : found_)
    if (const std::string name = word.substr(0, word.rfind('=')); !found)
      return fmt::format("--column-unit {}: no column is named '{}'; the nearest is '{}'", word, name,
                         nearest_word(name, names_));
  return {};
}

void ColumnUnitCheck::finish() const {
  if (const std::string message = fault(); !message.empty()) reject("{}", message);
}

}  // namespace granary

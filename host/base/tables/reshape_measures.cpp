#include <algorithm>
#include <unordered_map>

#include "host/base/core/fail.hpp"
#include "host/base/core/words.hpp"
#include "host/base/tables/reshape.hpp"
#include "host/base/tables/roles.hpp"
#include "host/base/tables/table_builder.hpp"
#include "host/base/tables/text.hpp"

namespace granary {
namespace {

bool holds_remarks(std::string_view header) {
  return header_is(header, {"status", "obsstatus", "symbol", "flag", "flags", "flagdescription", "obsflag", "note",
                            "notes", "remark", "remarks", "comment", "comments", "terminated", "attributes"});
}

// Whether the column tells observations apart. One that only describes the measure, such as its code, does not; nor one
// that shares no value between measures, such as a number for each row or series.
bool is_key_of_measures(const Table& table, std::size_t column, const Labels& measures) {
  if (measures.names.size() == 1) return true;
  std::unordered_map<std::string, std::uint32_t> first_measure;
  std::vector<std::optional<std::string_view>> first_label(measures.names.size());
  bool shared = false;
  bool varies_within_measure = false;
  for (std::size_t row = 0; row < table.rows() && !(shared && varies_within_measure); ++row) {
    const std::string_view label = table.label(row, column);
    const std::uint32_t measure = measures.index[row];
    shared |= first_measure.try_emplace(name_key(label), measure).first->second != measure;
    varies_within_measure |= first_label[measure].value_or(label) != label;
    first_label[measure] = label;
  }
  return shared && (varies_within_measure || first_measure.size() == 1);
}

// Each measure takes the unit that its rows state, and that of the column of values.
std::vector<Heading> measure_headings(const Table& table, const Labels& measures, std::size_t value_column) {
  std::vector<Heading> headings;
  headings.reserve(measures.names.size());
  for (const std::string& name : measures.names) headings.push_back({name});
  for (std::size_t column = 0; column < table.names().size(); ++column) {
    if (!states_units(table.names()[column])) continue;
    std::vector<std::optional<std::string_view>> units(headings.size());
    for (std::size_t row = 0; row < table.rows(); ++row) {
      std::optional<std::string_view>& unit = units[measures.index[row]];
      const std::string_view cell = table.label(row, column);
      if (unit.value_or(cell) != cell && name_key(*unit) != name_key(cell))
        table.reject(row, column,
                     fmt::format("{} is in {} here, and in {} above; write it in one unit, or keep one with --where",
                                 in_quotes(measures.names[measures.index[row]]), in_quotes(cell), in_quotes(*unit)));
      unit = cell;
    }
    for (std::size_t i = 0; i < headings.size(); ++i) headings[i].parts.push_back(fmt::format("({})", *units[i]));
  }
  const Heading& values = table.headings()[value_column];
  for (Heading& heading : headings) {
    if (unit_in(values).scale) heading.parts.push_back(values.name);
    std::ranges::copy_if(values.parts, std::back_inserter(heading.parts), is_unit);
  }
  return headings;
}

// For each observation, the row that gives each measure. Where a key repeats, its n-th rows of each measure go
// together.
std::vector<std::vector<std::optional<std::uint32_t>>> group_observations(const Table& table,
                                                                          const std::vector<std::size_t>& keys,
                                                                          const Labels& measures) {
  struct Repeats {
    std::vector<std::size_t> observations;
    std::vector<std::uint32_t> rows_seen;  // By measure.
  };
  std::vector<std::vector<std::optional<std::uint32_t>>> observations;
  std::unordered_map<std::string, Repeats> by_key;
  for (std::uint32_t row = 0; row < table.rows(); ++row) {
    std::string key;
    for (const std::size_t column : keys) key += name_key(table.label(row, column)) + '\n';
    Repeats& repeats = by_key[key];
    repeats.rows_seen.resize(measures.names.size());
    const std::size_t repeat = repeats.rows_seen[measures.index[row]]++;
    if (repeat == repeats.observations.size()) {
      repeats.observations.push_back(observations.size());
      observations.emplace_back(measures.names.size());
    }
    observations[repeats.observations[repeat]][measures.index[row]] = row;
  }
  return observations;
}

}  // namespace

bool names_measures(std::string_view header) {
  return header_is(header, {"measure", "measures", "measurename", "measurenames", "variable", "element", "indicator",
                            "indicatorname", "metric", "parameter", "datatype", "statistic", "statistics", "kennzahl"});
}

std::optional<std::size_t> find_value_column(const Table& table, const std::vector<std::size_t>& taken) {
  std::vector<std::size_t> numeric = table.free_columns(taken).numeric;
  const Role role{"value", {"values", "obs value", "data value", "amount", "valeur", "wert", "valor", "betrag"}};
  for (const std::size_t column : table.candidates(role))
    if (std::ranges::count(numeric, column) > 0) return column;
  const std::vector<std::size_t> years = table.candidates(roles::year());
  std::erase_if(numeric, [&](std::size_t column) {
    return std::ranges::count(years, column) > 0 || header_is(table.names()[column], {"month", "quarter", "day"});
  });
  return numeric.size() == 1 ? std::optional(numeric[0]) : std::nullopt;
}

Table spread_measures(const Table& table, std::size_t measure_column, std::size_t value_column, Notes& notes) {
  const Labels measures = table.labels({measure_column});
  constexpr std::size_t most_cells = 100'000'000;
  if (measures.names.size() > max_measures || measures.names.size() * table.rows() > most_cells)
    reject("{0}: '{1}' names {2} measures, which is too many; keep those you need with --where '{1}=NAME'",
           table.source(), table.names()[measure_column], format_count(measures.names.size()));
  std::vector<std::size_t> keys;
  std::vector<Heading> headings;
  for (std::size_t column = 0; column < table.names().size(); ++column) {
    const std::string& name = table.names()[column];
    if (column == measure_column || column == value_column || states_units(name) || holds_remarks(name) ||
        !is_key_of_measures(table, column, measures))
      continue;
    keys.push_back(column);
    headings.push_back(table.headings()[column]);
  }
  std::ranges::move(measure_headings(table, measures, value_column), std::back_inserter(headings));
  TableBuilder builder(table, std::move(headings));
  for (const auto& rows : group_observations(table, keys, measures)) {
    const std::uint32_t first = **std::ranges::find_if(rows, [](const auto& row) { return row.has_value(); });
    for (const std::size_t key : keys) builder.copy(table, first, key);
    for (const std::optional<std::uint32_t> row : rows)
      row ? builder.copy(table, *row, value_column) : builder.add({}, table, first, value_column);
    builder.end_row();
  }
  notes.inform("{}: made a column of each name in '{}' ({}), with the numbers in '{}'", table.source(),
               table.names()[measure_column], join(measures.names, 8), table.names()[value_column]);
  return builder.finish();
}

}  // namespace granary

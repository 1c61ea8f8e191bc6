#include "host/pool/study/scores.hpp"

#include <algorithm>

#include "host/base/core/fail.hpp"
#include "host/base/core/words.hpp"
#include "host/base/tables/table.hpp"
#include "host/pool/study/read_keys.hpp"

namespace granary {
namespace {

using ScoreRows = std::vector<std::vector<double>>;

ScoreRows read_score_file(const Setting& value, const std::vector<Series>& series, Notes& notes) {
  const Table table = read_table(existing_file_of(value), notes);
  std::map<std::string, std::size_t> columns;
  for (std::size_t i = 0; i < table.names().size(); ++i)
    if (!columns.emplace(name_key(table.names()[i]), i).second)
      reject("{}: two columns are named '{}'", table.source(), table.names()[i]);
  ScoreRows rows(table.rows());
  for (const Series& each : series) {
    const auto found = columns.find(name_key(each.label()));
    if (found == columns.end())
      reject("{}: there is no column for the series '{}'; the nearest is '{}'", table.source(), each.label(),
             nearest_word(each.label(), table.names()));
    const std::vector<double> scores = table.numbers(found->second, Missing::refused);
    for (std::size_t row = 0; row < rows.size(); ++row) rows[row].push_back(scores[row]);
    columns.erase(found);
  }
  std::vector<std::string> unused;
  for (const auto& [key, column] : columns)
    if (key != "year" && !key.empty()) unused.push_back(table.names()[column]);
  if (!unused.empty())
    notes.warn("{}: these columns name no series, and are left out: {}", table.source(), join(unused, 20));
  return rows;
}

ScoreRows read_score_rows(const Setting& list, std::size_t series) {
  ScoreRows rows;
  for (const Setting& row : list.items())
    if (rows.emplace_back(row.numbers()).size() != series)
      row.reject(fmt::format("row {} must have a number for each of the {} series, not {}", rows.size(), series,
                             rows.back().size()));
  return rows;
}

}  // namespace

ScoreRows read_scores(const Setting& value, const std::vector<Series>& series, Notes& notes) {
  ScoreRows rows = value.kind() == Setting::Kind::text ? read_score_file(value, series, notes)
                                                       : read_score_rows(value, series.size());
  if (rows.size() < 2 || rows.size() > most_score_rows)
    value.reject(fmt::format("must have 2 to {} rows, not {}", format_count(most_score_rows), rows.size()));
  for (std::size_t i = 0; i < series.size(); ++i)
    if (std::ranges::all_of(rows, [&](const std::vector<double>& row) { return row[i] == rows[0][i]; }))
      value.reject(
          fmt::format("the scores of '{}' are all the same, so they give it no correlation", series[i].label()));
  return rows;
}

}  // namespace granary

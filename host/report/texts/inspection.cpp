#include <fmt/format.h>

#include <cmath>

#include "host/base/core/words.hpp"
#include "host/base/results/stored_notes.hpp"
#include "host/report/arrays.hpp"

namespace granary::report {
namespace {

Rows roles_of_table(const Result& roles, const std::string& source) {
  Rows rows{{"Role", "Column", "Kind", "Unit", "Why"}};
  for (const std::size_t i : positions_of(roles, "use")) {
    const auto text = [&](const char* name) { return roles.values<std::string>(name)[i]; };
    if (text("source") == source)
      rows.push_back({text("role"), text("column"), text("kind"), text("unit"), text("reason")});
  }
  return rows;
}

Rows columns_of_table(const Result& columns, const std::string& source) {
  Rows rows{{"Column", "Kind", "Unit", "Gaps", "Holds"}};
  const std::vector<double> missing = columns.numbers("missing");
  for (const std::size_t i : positions_of(columns, "position")) {
    const auto text = [&](const char* name) { return columns.values<std::string>(name)[i]; };
    if (text("source") == source)
      rows.push_back({text("column"), text("kind"), text("unit"), format_count(missing[i]), text("contents")});
  }
  return rows;
}

// A table that is read as the one before it is only named.
std::string inspected_tables(const Result& result) {
  const Result& tables = result.group("tables");
  std::string text;
  Rows earlier;
  for (const std::size_t i : positions_of(tables, "table")) {
    const std::string& source = tables.values<std::string>("source")[i];
    const Rows rows = result.has("roles") ? roles_of_table(result.group("roles"), source)
                                          : columns_of_table(result.group("columns"), source);
    text += fmt::format("{}: {} rows{}\n\n", source, format_count(tables.numbers("rows")[i]),
                        rows == earlier ? ", read the same way" : "");
    if (rows == earlier) continue;
    text += format_table(rows, rows[0].size());
    if (tables.has("unused") && !tables.values<std::string>("unused")[i].empty())
      text += fmt::format("Not used: {}\n", tables.values<std::string>("unused")[i]);
    text += "\n";
    earlier = rows;
  }
  return text;
}

std::string inspected_years(const Result& result) {
  const Result& years = result.group("years");
  const bool has_premium = !std::isnan(years.numbers("premium")[0]);
  Rows rows{{"Year", "Records", "Liability", "Indemnity", "Loss cost"}};
  if (has_premium) rows[0].insert(rows[0].end(), {"Premium", "Loss ratio"});
  for (const std::size_t i : positions_of(years, "period")) {
    const auto at = [&](const char* name) { return years.numbers(name)[i]; };
    rows.push_back({fmt::format("{}", at("year")), format_count(at("records")), format_count(at("liability")),
                    format_count(at("indemnity")), format_percent(at("loss_cost"))});
    if (has_premium)
      rows.back().insert(
          rows.back().end(),
          {format_count(at("premium")), at("premium") > 0 ? format_percent(at("indemnity") / at("premium"), 0) : "-"});
  }
  return fmt::format("Regions: {}\nCrops: {}\n\n{}\n", join(result.values<std::string>("region"), 12),
                     join(result.values<std::string>("crop"), 12), format_table(rows));
}

}  // namespace

std::string text_inspection(const Result& result) {
  std::string done;
  std::string wrong;
  for (const Note& note : stored_notes(result)) (note.warning ? wrong : done) += "  " + note.text + "\n";
  const bool is_history = result.has("years");
  const std::string all_clear =
      is_history ? "Nothing looks wrong. The file cannot show whether its last year is complete, so check that.\n"
                 : "Nothing looks wrong.\n";
  return fmt::format("{}{}What was read and skipped:\n{}\n{}", inspected_tables(result),
                     is_history ? inspected_years(result) : "", done,
                     wrong.empty() ? all_clear : "What to check:\n" + wrong);
}

}  // namespace granary::report

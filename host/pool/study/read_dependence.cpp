#include <cmath>

#include "host/base/core/fail.hpp"
#include "host/pool/study/read.hpp"
#include "host/pool/study/read_keys.hpp"
#include "host/pool/study/scores.hpp"
#include "host/pool/study/spearman.hpp"

namespace granary {
namespace {

SpearmanRows read_inline(const Setting& list, const std::vector<std::string>& labels) {
  if (list.items().size() != labels.size())
    list.reject(fmt::format("must have a row for each of the {} series, not {}", labels.size(), list.items().size()));
  SpearmanRows rows;
  for (const Setting& row : list.items()) {
    if (row.items().size() != labels.size() && row.items().size() != rows.size() + 1)
      row.reject(fmt::format("row {} must have {} numbers, or {} for a lower triangle, not {}", rows.size() + 1,
                             labels.size(), rows.size() + 1, row.items().size()));
    rows.emplace_back(row.numbers()).resize(labels.size(), absent);
  }
  complete_spearman(rows, labels, [&](std::size_t row, std::size_t /*column*/) { return list.items()[row].place(); });
  return rows;
}

SpearmanRows read_spearman(const Setting& value, const std::vector<Series>& series, Notes& notes) {
  std::vector<std::string> labels;
  labels.reserve(series.size());
  for (const Series& each : series) labels.push_back(each.label());
  if (value.kind() == Setting::Kind::list) return read_inline(value, labels);
  if (value.kind() == Setting::Kind::text) return read_spearman_file(existing_file_of(value), labels, notes);
  SpearmanRows rows(labels.size(), std::vector(labels.size(), value.number({-1, 1, false, false})));
  for (std::size_t i = 0; i < rows.size(); ++i) rows[i][i] = 1;
  return rows;
}

bool takes_key(const CopulaLaw& law, const std::string& key) {
  if (key == "copula" || key == "persistence") return true;
  if (key == "df") return law.has_df();
  return key == "kendall" ? law.has_kendall() : law.has_correlations();
}

}  // namespace

Dependence read_dependence(const Setting* table, const std::vector<Series>& series, Notes& notes) {
  Dependence read;
  if (table == nullptr) return read;
  table->allow({"copula", "df", "spearman", "correlation_multiplier", "scores", "kendall", "persistence"});
  const double persistence = table->number_or("persistence", 0, {-1, 1});
  if (table->items().size() == 1 && table->find("persistence") != nullptr) return {.persistence = persistence};
  const Setting& copula = table->at("copula");
  read.copula = read_choice<Copula>(copula);
  const CopulaLaw law{read.copula};
  // An override may switch the copula, and has no way to take the other copula's keys out of the file.
  for (const Setting& item : table->items()) {
    if (takes_key(law, item.key())) continue;
    if (!copula.overridden()) item.reject(fmt::format("does not apply where copula = \"{}\"", copula.text()));
    notes.inform("{}: {} is not used where the copula is {}", item.place(), item.key(), copula.text());
  }
  if (!law.has_kendall())
    read.persistence = persistence;
  else if (persistence != 0)
    table->at("persistence").reject(fmt::format("must be 0 where copula = \"{}\", which takes none", copula.text()));
  if (law.has_kendall()) read.kendall = table->at("kendall").number({0, most_kendall, false, false});
  if (law.has_df()) read.df = table->at("df").number({1, infinity, false, false});
  if (!law.has_correlations()) return read;
  if (const Setting* scores = table->find("scores")) {
    for (const char* key : {"spearman", "correlation_multiplier"})
      if (table->find(key) != nullptr)
        table->at(key).reject("does not apply beside scores, which give the correlations");
    read.scores = read_scores(*scores, series, notes);
    return read;
  }
  read.correlation_multiplier = table->number_or("correlation_multiplier", 1);
  read.spearman = read_spearman(table->at("spearman"), series, notes);
  return read;
}

}  // namespace granary

#include "host/models/fit/margin_survey.hpp"

#include <array>

#include "host/base/core/estimate_text.hpp"
#include "host/base/stats/describe.hpp"

namespace granary::fit {

Ranking survey_margin(const std::string& name, const std::vector<double>& values,
                      const std::vector<std::string>& families, ThreadPool& pool, int bootstrap, std::uint64_t seed) {
  Notes advice;  // It speaks of the options of `granary fit`. Callers review a margin in their own terms.
  return rank_column(name, values, {.families = families, .bootstrap = bootstrap, .seed = seed}, pool, advice);
}

void store_survey(const Ranking& ranking, Result& group) {
  const std::vector<double>& sorted = ranking.sorted;
  const std::array figures{mean_of(sorted), deviation_of(sorted), sorted.front(),     quantile_of_sorted(sorted, 0.5),
                           sorted.back(),   skewness_of(sorted),  kurtosis_of(sorted)};
  group.set("variable", ranking.name);
  group.set("count", std::uint64_t{sorted.size()});
  for (std::size_t i = 0; i < figures.size(); ++i) group.set(figure_names[i], figures[i]);
  const Result whole = to_result(ranking);
  for (const Array& array : whole.arrays())
    if (array.dimensions.back() == "family" || array.dimensions.back() == "parameter")
      group.add(array.name, array.dimensions, array.values, array.description, array.units);
}

std::vector<std::vector<std::string>> figure_rows(const Result& groups) {
  std::vector<std::vector<std::string>> rows{
      {"Variable", "Best fit", "Count", "Mean", "Deviation", "Least", "Median", "Most", "Skewness", "Kurtosis"}};
  for (const Result& group : groups.groups()) {
    rows.push_back(
        {group.text("variable"), group.values<std::string>("family").at(0), format_count(group.count("count"))});
    for (const char* name : figure_names) rows.back().push_back(format_amount(group.number(name)));
  }
  return rows;
}

}  // namespace granary::fit

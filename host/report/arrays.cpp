#include "host/report/arrays.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "host/base/core/words.hpp"
#include "host/pool/simulation/last_year.hpp"

namespace granary::report {

std::vector<std::string> labels_of(const Result& group, const std::string& name) {
  if (const auto* texts = std::get_if<std::vector<std::string>>(&group.array(name).values)) return *texts;
  std::vector<std::string> labels;
  for (const double value : group.numbers(name)) labels.push_back(format_number(value, 7));
  return labels;
}

std::string in_units(double value, const std::string& units) {
  return units == "money" ? format_money(value) : units == "fraction" ? format_percent(value) : format_number(value);
}

std::string with_error(Estimate estimate, const std::string& units) {
  if (!(estimate.se > 0) || !std::isfinite(estimate.se + estimate.value)) return in_units(estimate.value, units);
  if (units != "fraction") return in_units(estimate.value, units) + " ± " + in_units(estimate.se, units);
  const int decimals = std::clamp(static_cast<int>(-std::floor(std::log10(100 * estimate.se))), 2, 6);
  return fmt::format("{} ± {:.{}f}", format_percent(estimate.value, decimals), 100 * estimate.se, decimals);
}

Rows array_table(const Result& group, const std::vector<ShownArray>& columns,
                 const std::vector<std::size_t>& positions) {
  Rows rows(positions.size() + 1);
  for (const ShownArray& column : columns) {
    rows[0].push_back(column.heading);
    const Array& array = group.array(column.array);
    const auto* texts = std::get_if<std::vector<std::string>>(&array.values);
    for (std::size_t i = 0; i < positions.size(); ++i) {
      if (texts != nullptr) {
        rows[i + 1].push_back(texts->at(positions[i]));
        continue;
      }
      const double value = group.row(array.name, positions[i]).at(0);
      const double error = column.error ? group.row(pool::error_name(group, array.name), positions[i]).at(0) : absent;
      rows[i + 1].push_back(with_error({value, error}, array.units));
    }
  }
  return rows;
}

std::vector<std::size_t> positions_of(const Result& group, const std::string& name) {
  std::vector<std::size_t> positions(group.array(group.array(name).dimensions.at(0)).size());
  std::iota(positions.begin(), positions.end(), 0);
  return positions;
}

std::vector<std::size_t> positions_of(const Result& group, const std::string& name, const std::string& text) {
  std::vector<std::size_t> positions = positions_of(group, name);
  const std::vector<std::string>& texts = group.values<std::string>(name);
  std::erase_if(positions, [&](std::size_t i) { return texts.at(i) != text; });
  return positions;
}

std::vector<std::string> distinct_labels(const Result& group, const std::string& name) {
  std::vector<std::string> labels;
  for (const std::string& text : group.values<std::string>(name))
    if (std::ranges::find(labels, text) == labels.end()) labels.push_back(text);
  return labels;
}

std::vector<std::size_t> largest_first(std::vector<std::size_t> positions, const Numbers& values) {
  std::ranges::stable_sort(positions, std::greater(), [&](std::size_t position) { return values[position]; });
  return positions;
}

Numbers yearly_percentile(const Result& run, const std::string& array, std::size_t model, double level) {
  const Numbers levels = run.numbers("percentile");
  const Numbers all = run.row(array, model);
  const std::size_t position = std::ranges::find(levels, level) - levels.begin();
  Numbers path;
  for (std::size_t year = 0; year < run.array("year").size(); ++year)
    path.push_back(all.at(year * levels.size() + position));
  return path;
}

std::string title_or(const Result& result, const std::string& otherwise) {
  return result.text("title").empty() ? otherwise : result.text("title");
}

Numbers margins_of(Numbers errors) {
  for (double& error : errors) error = std::isfinite(error) ? 1.96 * error : 0;
  return errors;
}

void line_with_band(Chart& chart, const std::string& name, const Numbers& x, const Numbers& y, const Numbers& errors) {
  const Numbers margins = margins_of(errors);
  Numbers low = y;
  Numbers high = y;
  for (std::size_t i = 0; i < y.size(); ++i) {
    low[i] -= margins.at(i);
    high[i] += margins[i];
  }
  chart.band(name, x, low, high).line(name, x, y);
}

void add_fan(Chart& chart, const Numbers& x, const std::function<Numbers(double)>& percentile) {
  const std::string name = "Median, 25–75% and 5–95%";
  chart.band(name, x, percentile(5), percentile(95)).band(name, x, percentile(25), percentile(75));
  chart.line(name, x, percentile(50));
}

}  // namespace granary::report

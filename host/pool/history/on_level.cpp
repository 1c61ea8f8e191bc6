#include "host/pool/history/on_level.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <set>

#include "host/base/core/fail.hpp"
#include "host/base/core/words.hpp"
#include "host/base/tables/roles.hpp"

namespace granary::history {
namespace {

struct Level {
  double factor = 1;
  double weight = 1;
};

constexpr std::uint32_t every_region = UINT32_MAX;
using Levels = std::map<std::pair<int, std::uint32_t>, Level>;  // By year and region.

// A column that may be absent, and whose empty cells stand for 1.
std::vector<double> level_column(const Table& table, const std::vector<std::size_t>& column, bool may_be_zero,
                                 Notes& notes) {
  if (column.empty()) return std::vector<double>(table.rows(), 1);
  std::vector<double> values = table.numbers(column.front());
  if (const auto empty = std::ranges::count_if(values, [](double value) { return std::isnan(value); }); empty > 0)
    notes.warn("{}: {} rows have no {}, and take 1", table.source(), empty, table.names()[column.front()]);
  for (std::size_t row = 0; row < values.size(); ++row) {
    if (std::isnan(values[row])) values[row] = 1;
    if (values[row] < 0 || (values[row] == 0 && !may_be_zero))
      table.reject(row, column.front(),
                   may_be_zero ? "must be at least 0" : "must be above 0; a weight of 0 leaves a year out");
  }
  return values;
}

std::vector<std::uint32_t> level_regions(const Table& table, const std::vector<std::size_t>& column,
                                         const History& history) {
  std::vector<std::uint32_t> regions(table.rows(), every_region);
  if (column.empty()) return regions;
  std::map<std::string, std::uint32_t> known;
  for (std::uint32_t i = 0; i < history.regions.size(); ++i) known[name_key(history.regions[i])] = i;
  const Labels labels = table.labels(column, Missing::allowed);
  for (std::size_t row = 0; row < regions.size(); ++row) {
    const std::string& name = labels.names[labels.index[row]];
    if (name.empty()) continue;
    const auto found = known.find(name_key(name));
    if (found == known.end())
      table.reject(row, column.front(),
                   fmt::format("the history has no region '{}'; the nearest is '{}'", name,
                               nearest_word(name, history.regions)));
    regions[row] = found->second;
  }
  return regions;
}

Levels read_levels(const Table& table, const History& history, Notes& notes) {
  const std::size_t year_column = table.role_column(roles::year());
  const std::vector<std::size_t> region = table.find_role(roles::region());
  const std::vector<std::size_t> factor =
      table.find_role({"factor", {"on-level factor", "loss factor", "adjustment", "multiplier"}});
  const std::vector<std::size_t> weight = table.find_role({"weight", {"weights", "year weight"}});
  if (factor.empty() && weight.empty())
    reject("{}: an on-levelling table needs a column 'factor' or 'weight'; this has {}", table.source(),
           join(table.names(), 12));
  std::vector<std::string> unused = table.names();
  for (const std::vector<std::size_t>& used : {{year_column}, region, factor, weight})
    for (const std::size_t column : used) std::erase(unused, table.names()[column]);
  if (!unused.empty()) notes.warn("{}: these columns are not used: {}", table.source(), join(unused, 12));

  const std::vector<int> years = table.years(year_column);
  const std::vector<std::uint32_t> regions = level_regions(table, region, history);
  const std::vector<double> factors = level_column(table, factor, false, notes);
  const std::vector<double> weights = level_column(table, weight, true, notes);
  Levels levels;
  for (std::size_t row = 0; row < years.size(); ++row)
    if (!levels.try_emplace({years[row], regions[row]}, Level{factors[row], weights[row]}).second)
      table.reject(row, year_column, "an earlier row has the same year and region");
  return levels;
}

// The fewest copies of the heaviest year with which every other's copies come within 1% of that year's weight.
int copies_of_heaviest(std::span<const double> weights, double heaviest) {
  constexpr int most_copies = 50;
  for (int copies = 1; copies < most_copies; ++copies) {
    const auto is_met = [&](double weight) {
      const double wanted = copies * weight / heaviest;
      return weight == 0 || std::abs(std::max(std::round(wanted), 1.0) - wanted) <= 0.5 * copies / most_copies;
    };
    if (std::ranges::all_of(weights, is_met)) return copies;
  }
  return most_copies;
}

}  // namespace

void on_level(History& history, const Data& data, Notes& notes) {
  const Table table = read_table(data, notes);
  const Levels levels = read_levels(table, history, notes);
  std::set<int> listed;
  std::set<int> unlisted;
  double before = 0;
  double after = 0;
  for (Record& record : history.records) {
    auto found = levels.find({record.year, record.region});
    if (found == levels.end()) found = levels.find({record.year, every_region});
    (found == levels.end() ? unlisted : listed).insert(record.year);
    const Level level = found == levels.end() ? Level{} : found->second;
    before += record.indemnity;
    record.indemnity *= level.factor;
    after += record.indemnity;
    record.weight = level.weight;
  }
  if (listed.empty())
    reject("{}: no row applies to the history, which runs from {} to {}", table.source(), history.first_year,
           history.last_year);
  if (std::ranges::none_of(history.records, [](const Record& record) { return record.weight * record.liability > 0; }))
    reject("{}: every year of the history has a weight of 0", table.source());
  notes.inform("{}: on-levelling applies to {} years, and takes the history's indemnities from {} to {}",
               table.source(), listed.size(), format_money(before), format_money(after));
  if (!unlisted.empty())
    notes.inform("{}: in {} years, regions with no row keep a factor and a weight of 1", table.source(),
                 unlisted.size());
  if (std::ranges::any_of(history.records, [](const Record& record) { return record.weight != 1; }))
    notes.inform(
        "the years' weights count in fits, correlations and as-if means; not in the split, trends or counts of years");
}

std::vector<std::size_t> repeated_by_weight(std::span<const std::size_t> years, std::span<const double> weights) {
  if (weights.empty()) return {years.begin(), years.end()};
  const double heaviest = std::ranges::max(weights);
  const int copies = copies_of_heaviest(weights, heaviest);
  std::vector<std::size_t> repeated;
  for (const std::size_t year : years)
    if (weights[year] > 0)
      repeated.insert(repeated.end(), std::max(std::lround(copies * weights[year] / heaviest), 1L), year);
  return repeated;
}

std::vector<double> repeated_values(std::span<const double> values, std::span<const double> weights) {
  std::vector<std::size_t> years(values.size());
  std::iota(years.begin(), years.end(), 0);
  std::vector<double> repeated;
  for (const std::size_t year : repeated_by_weight(years, weights)) repeated.push_back(values[year]);
  return repeated;
}

}  // namespace granary::history

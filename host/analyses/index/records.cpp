#include "host/analyses/index/records.hpp"

#include <algorithm>
#include <cmath>

#include "host/base/core/fail.hpp"
#include "host/base/core/words.hpp"
#include "host/base/stats/describe.hpp"
#include "host/base/tables/tidy.hpp"

namespace granary::index {
namespace {

struct Region {
  Sample sample;
  std::vector<double> years;
};

// Every row's year, if the request needs years; else none.
std::vector<int> years_for(const Table& table, const RecordsRequest& request) {
  if (!request.year.empty()) return table.years(table.column(request.year));
  if (request.detrend == Detrend::none && !request.first_year && !request.last_year) return {};
  const std::vector<std::size_t> found = table.find_role({"year", {"crop year", "harvest year", "season", "date"}});
  if (found.empty()) reject("{}: no column looks like the year; name it with --year", table.source());
  return table.years(found[0]);
}

Labels regions_for(const Table& table, const RecordsRequest& request) {
  if (request.region.empty()) return {{""}, std::vector<std::uint32_t>(table.rows())};
  std::vector<std::size_t> columns;
  for (const std::string& name : split(request.region, ',')) columns.push_back(table.column(name));
  return table.labels(columns);
}

std::vector<Region> gather_regions(const Table& table, const RecordsRequest& request, Notes& notes) {
  const std::vector<double> index = table.measurements(table.column(request.index));
  const std::vector<double> yield = table.measurements(table.column(request.yield));
  const std::vector<int> years = years_for(table, request);
  const Labels labels = regions_for(table, request);
  std::vector<Region> regions(labels.names.size());
  for (std::size_t i = 0; i < regions.size(); ++i) regions[i].sample.name = labels.names[i];
  std::vector<std::string> incomplete;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const int year = years.empty() ? 0 : years[row];
    if (year < request.first_year.value_or(year) || year > request.last_year.value_or(year)) continue;
    if (std::isnan(index[row]) || std::isnan(yield[row])) {
      incomplete.push_back(std::to_string(table.line(row)));
      continue;
    }
    Region& region = regions[labels.index[row]];
    region.sample.index.push_back(index[row]);
    region.sample.yield.push_back(yield[row]);
    region.years.push_back(year);
  }
  if (!incomplete.empty())
    notes.warn("{}: {} row(s) lack the index or the yield and are left out: line {}", table.source(), incomplete.size(),
               join(incomplete, 6));
  return regions;
}

// Leaves each region's residuals plus its level, and returns the levels.
std::vector<double> detrend(std::vector<Region>& regions, std::vector<double> Sample::* variable) {
  std::vector<double> levels;
  for (Region& region : regions) {
    std::vector<double>& values = region.sample.*variable;
    const StraightLine line = least_squares_line(region.years, values);
    const double last = std::ranges::max(region.years);
    for (std::size_t i = 0; i < values.size(); ++i) values[i] += line.slope * (last - region.years[i]);
    levels.push_back(line.at(last));
  }
  return levels;
}

std::vector<double> pool(std::vector<Region>& regions, std::vector<double> Sample::* variable, bool detrended) {
  const std::vector<double> levels = detrended ? detrend(regions, variable) : std::vector<double>(regions.size());
  const double common = mean_of(levels);
  std::vector<double> all;
  for (std::size_t i = 0; i < regions.size(); ++i)
    for (const double value : regions[i].sample.*variable) all.push_back(value + (common - levels[i]));
  return all;
}

void prepare_detrending(std::vector<Region>& regions, const RecordsRequest& request, Notes& notes) {
  std::erase_if(regions, [&](const Region& region) {
    if (count_distinct(region.years) >= 3) return false;
    if (request.region.empty()) reject("{}: a trend needs 3 different years at least", request.file.name());
    notes.warn("{} is left out: a trend needs 3 different years at least", region.sample.name);
    return true;
  });
  if (request.region.empty() && count_distinct(regions[0].years) < regions[0].years.size())
    notes.warn("years repeat, and one trend is fitted to all rows; give --region for a trend in each region");
  notes.inform("{} brought to the level of the last year along a straight trend",
               request.detrend == Detrend::both ? "the index and the yield are" : "yields are");
}

}  // namespace

PairedRecords read_records(const RecordsRequest& request, Notes& notes) {
  const TableNeeds needs = TableNeeds::named({request.index, request.yield}, {request.region, request.year});
  const Table table = read_tidy_table(request.file, needs, request.reading, notes);
  if (table.column(request.index) == table.column(request.yield))
    reject("{}: the index and the yield are the same column, \"{}\"", table.source(), request.index);
  PairedRecords records{table.source(), table.names()[table.column(request.index)],
                        table.names()[table.column(request.yield)]};
  std::vector<Region> regions = gather_regions(table, request, notes);
  if (request.detrend != Detrend::none) prepare_detrending(regions, request, notes);
  records.all.index = pool(regions, &Sample::index, request.detrend == Detrend::both);
  records.all.yield = pool(regions, &Sample::yield, request.detrend != Detrend::none);
  if (!request.region.empty())
    for (Region& region : regions) records.regions.push_back(std::move(region.sample));
  return records;
}

}  // namespace granary::index

#include "host/pool/history/series.hpp"

#include <algorithm>
#include <cmath>

#include "host/base/core/fail.hpp"
#include "host/base/core/numbers.hpp"

namespace granary::history {
namespace {

/// A row sorted once, so that its ranks among any other row's years take one pass.
class RankedRow {
 public:
  explicit RankedRow(const std::vector<double>& values) : values_(&values) {
    for (std::size_t i = 0; i < values.size(); ++i)
      if (!std::isnan(values[i])) order_.push_back(i);
    std::ranges::sort(order_, {}, [&](std::size_t i) { return values[i]; });
  }

  /// Sets the ranks, from 0, at the positions that `other` has too, and 0 elsewhere. Returns how many those are.
  std::size_t rank_beside(const std::vector<double>& other, std::vector<double>& ranks) const {
    std::ranges::fill(ranks, 0);
    std::size_t below = 0;
    for (std::size_t first = 0, end = 0; first < order_.size(); first = end) {
      std::size_t tied = 0;
      for (; end < order_.size() && (*values_)[order_[end]] == (*values_)[order_[first]]; ++end)
        tied += !std::isnan(other[order_[end]]);
      for (std::size_t i = first; i < end; ++i)
        if (!std::isnan(other[order_[i]])) ranks[order_[i]] = below + (tied - 1) / 2.0;
      below += tied;
    }
    return below;
  }

 private:
  const std::vector<double>* values_;
  std::vector<std::size_t> order_;
};

}  // namespace

SeriesHistory::SeriesHistory(std::string region_name, std::string group_name, std::size_t years)
    : region(std::move(region_name)),
      group(std::move(group_name)),
      liability(years),
      indemnity(years),
      premium(years),
      weighted_liability(years) {}

void SeriesHistory::add(const Record& record, std::size_t year) {
  liability[year] += record.liability;
  indemnity[year] += record.indemnity;
  premium[year] += record.premium;
  weighted_liability[year] += record.weight * record.liability;
}

double SeriesHistory::loss_cost(std::size_t year) const {
  return liability[year] > 0 ? std::clamp(indemnity[year] / liability[year], 0.0, 1.0) : absent;
}

std::vector<double> SeriesHistory::loss_costs() const {
  std::vector<double> costs(liability.size());
  for (std::size_t year = 0; year < costs.size(); ++year) costs[year] = loss_cost(year);
  return costs;
}

std::vector<double> SeriesHistory::weights() const {
  if (weighted_liability == liability) return {};
  std::vector<double> means(liability.size());
  for (std::size_t year = 0; year < means.size(); ++year)
    if (liability[year] > 0)
      means[year] = static_cast<float>(weighted_liability[year] / liability[year]);  // Hides the sums' rounding.
  return means;
}

std::size_t SeriesHistory::clamped() const {
  std::size_t count = 0;
  for (std::size_t year = 0; year < liability.size(); ++year)
    count += liability[year] > 0 && (indemnity[year] < 0 || indemnity[year] > liability[year]);
  return count;
}

Years::Years(const History& history) {
  std::vector<bool> insured(history.last_year - history.first_year + 1);
  for (const Record& record : history.records)
    if (record.liability > 0) insured[record.year - history.first_year] = true;
  if (!insured.back())
    reject("the history's last year, {}, has no liability; choose an earlier one with --last-year", history.last_year);
  for (int year = history.first_year; year <= history.last_year; ++year)
    if (insured[year - history.first_year]) years_.push_back(year);
}

void Years::add(const Record& record, SeriesHistory& to) const {
  const auto found = std::ranges::lower_bound(years_, record.year);
  if (found != years_.end() && *found == record.year) to.add(record, found - years_.begin());
}

SeriesHistory sum_pool(const History& history, const Years& years) {
  SeriesHistory pool("the whole pool", {}, years.size());
  for (const Record& record : history.records) years.add(record, pool);
  return pool;
}

std::vector<SeriesHistory> sum_series(const History& history, const Years& years, const Split* split) {
  const std::vector<std::string> groups =
      split ? std::vector<std::string>{"retained", "ceded"} : std::vector{std::string()};
  std::vector<SeriesHistory> series;
  for (const std::string& region : history.regions)
    for (const std::string& group : groups) series.emplace_back(region, group, years.size());
  const Record* previous = nullptr;
  bool ceded = false;
  for (const Record& record : history.records) {
    if (split && (!previous || previous->region != record.region || previous->crop != record.crop))
      ceded = split->ceded.contains(unit_name(history, record, split->unit));
    years.add(record, series[record.region * groups.size() + (ceded ? 1 : 0)]);
    previous = &record;
  }
  std::erase_if(series, [](const SeriesHistory& each) { return std::ranges::max(each.liability) == 0; });
  return series;
}

std::vector<std::vector<double>> pairwise_spearman(const std::vector<std::vector<double>>& rows, std::size_t& unknown) {
  const std::vector<RankedRow> ranked(rows.begin(), rows.end());
  std::vector matrix(rows.size(), std::vector<double>(rows.size(), 1));
  std::vector<double> x(rows.empty() ? 0 : rows[0].size());
  std::vector<double> y(x.size());
  for (std::size_t i = 0; i < rows.size(); ++i)
    for (std::size_t j = 0; j < i; ++j) {
      const std::size_t common = ranked[i].rank_beside(rows[j], x);
      ranked[j].rank_beside(rows[i], y);
      // Ranks are halves of integers, so these sums are exact.
      double xx = -square(common - 1.0) * common / 4;
      double xy = xx;
      double yy = xx;
      for (std::size_t year = 0; year < x.size(); ++year) {
        xx += x[year] * x[year];
        xy += x[year] * y[year];
        yy += y[year] * y[year];
      }
      const bool known = common >= fewest_years && xx > 0 && yy > 0;
      unknown += !known;
      matrix[i][j] = matrix[j][i] = known ? xy / std::sqrt(xx * yy) : 0;
    }
  return matrix;
}

}  // namespace granary::history

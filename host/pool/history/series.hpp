#pragma once

#include <span>

#include "host/pool/history/split.hpp"

namespace granary::history {

/// The fewest years that a series needs for a fit of its own, and that two need in common for a correlation.
inline constexpr std::size_t fewest_years = 10;

/// The yearly sums of a region, of a group within it, or of the whole pool.
struct SeriesHistory {
  SeriesHistory(std::string region_name, std::string group_name, std::size_t years);

  void add(const Record& record, std::size_t year);
  /// Indemnity over liability, clamped to [0, 1]. Absent without liability, which is no observation.
  [[nodiscard]] double loss_cost(std::size_t year) const;
  [[nodiscard]] std::vector<double> loss_costs() const;
  /// Each year's weight, which is the mean of its records' by liability. Empty if all are 1.
  [[nodiscard]] std::vector<double> weights() const;
  /// The years whose loss cost is clamped.
  [[nodiscard]] std::size_t clamped() const;
  [[nodiscard]] std::string label() const { return group.empty() ? region : region + "/" + group; }

  std::string region;
  std::string group;
  std::vector<double> liability;
  std::vector<double> indemnity;
  std::vector<double> premium;
  std::vector<double> weighted_liability;
};

/// The years in which the history has any liability, ascending. Sums are indexed by position in this list.
class Years {
 public:
  /// Throws InputError if the history's last year has no liability.
  explicit Years(const History& history);

  [[nodiscard]] const std::vector<int>& list() const { return years_; }
  [[nodiscard]] std::size_t size() const { return years_.size(); }
  /// Adds a record to a series, unless its year is not listed.
  void add(const Record& record, SeriesHistory& to) const;

 private:
  std::vector<int> years_;
};

SeriesHistory sum_pool(const History& history, const Years& years);

/// In the order of the regions. With a split, each region's retained series and then its ceded one. A series that never
/// has liability is left out.
std::vector<SeriesHistory> sum_series(const History& history, const Years& years, const Split* split = nullptr);

/// Spearman's correlation between rows, on average ranks over the positions where both are present. It is 0 where there
/// are under fewest_years of those, or one row is constant on them; `unknown` counts such pairs.
std::vector<std::vector<double>> pairwise_spearman(const std::vector<std::vector<double>>& rows, std::size_t& unknown);

}  // namespace granary::history

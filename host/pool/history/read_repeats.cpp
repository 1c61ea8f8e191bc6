#include "host/pool/history/read_repeats.hpp"

#include <algorithm>
#include <cmath>
#include <span>

#include "host/base/core/fail.hpp"
#include "host/base/core/words.hpp"
#include "host/pool/history/read_order.hpp"

namespace granary::history {
namespace {

using RowGroup = std::span<RowRecord>;

// A pattern is believed once it is seen this often, and in this share of the groups that could show it.
constexpr std::size_t least_groups = 3;
constexpr double least_share_of_groups = 0.8;

// Counts the groups that could show a pattern, and those that do.
struct PatternCount {
  std::size_t possible = 0;
  std::size_t seen = 0;

  void add(bool shows) {
    ++possible;
    seen += shows;
  }
  [[nodiscard]] bool is_usual() const {
    return seen >= least_groups && static_cast<double>(seen) >= least_share_of_groups * static_cast<double>(possible);
  }
};

Record sum_of_rows(RowGroup group) {
  Record sum = group[0];
  for (const RowRecord& row : group.subspan(1)) sum += row;
  return sum;
}

// The row whose liability and indemnity are those of all the others, to within rounding.
RowRecord* total_among(RowGroup group) {
  const Record sum = sum_of_rows(group);
  RowRecord& largest = *std::ranges::max_element(group, {}, &Record::liability);
  const auto is_half = [](double part, double whole) { return std::abs(2 * part - whole) <= 0.01 * std::abs(part); };
  return is_half(largest.liability, sum.liability) && is_half(largest.indemnity, sum.indemnity) ? &largest : nullptr;
}

bool has_one_liability(RowGroup group) {
  return group[0].liability > 0 &&
         std::ranges::all_of(group, [&](const Record& row) { return row.liability == group[0].liability; });
}

class RowCombiner {
 public:
  RowCombiner(std::vector<RowRecord>& rows, const Table& table, HistoryColumns& columns, const ReadOptions& options,
              Notes& notes)
      : table_(table), columns_(columns), options_(options), notes_(notes) {
    sort_by_key(rows);
    groups_.reserve(rows.size());
    for (std::size_t first = 0, end = 0; first < rows.size(); first = end) {
      while (end < rows.size() && record_key(rows[end]) == record_key(rows[first])) ++end;
      groups_.push_back(std::span(rows).subspan(first, end - first));
    }
    has_repeats_ = groups_.size() < rows.size();
  }

  std::vector<Record> combine() {
    RepeatedRows rule = RepeatedRows::add;
    if (has_repeats_) {
      find_lags();
      rule = options_.repeated_rows ? *options_.repeated_rows : infer_rule();
      if (rule == RepeatedRows::add && !options_.keep_totals) remove_total_rows();
      if (rule == RepeatedRows::latest) keep_latest();
      if (rule == RepeatedRows::one_liability) count_liability_once();
    }
    std::vector<Record> records;
    records.reserve(groups_.size());
    for (const RowGroup group : groups_) records.push_back(sum_of_rows(group));
    return records;
  }

 private:
  void find_lags() {
    const Role role{
        "development",
        {"development lag", "development year", "development period", "development month", "development months",
         "development age", "dev", "dev lag", "dev year", "dev period", "lag", "valuation date", "valuation year",
         "evaluation date", "evaluation year", "as of", "as of date", "as at", "abwicklungsjahr"}};
    const ColumnChoices choices = history_needs(options_).choices;
    std::vector<std::size_t> found =
        choices.names(role.name).empty() ? table_.candidates(role) : table_.find_role(role, choices);
    std::erase_if(found, [&](std::size_t column) {
      return std::ranges::count(columns_.taken, column) > 0 || !is_value(table_.label(0, column));
    });
    if (found.empty()) return;
    lag_name_ = table_.names()[found[0]];
    columns_.taken.push_back(found[0]);
    columns_.roles.push_back(
        {role.name, lag_name_, word_for(ColumnKind::key), "", "it orders the rows of one year, region and crop"});
    if (table_.is_numeric(found[0]))
      lags_ = table_.numbers(found[0], Missing::refused);
    else
      for (const Date& date : table_.dates(found[0])) lags_.push_back(date.days());
  }

  // Where no column gives the lags, a group's rows are in their order.
  [[nodiscard]] double lag_of(const RowRecord& row) const { return lags_.empty() ? row.row : lags_[row.row]; }

  // The group's sums at each lag, in order.
  [[nodiscard]] std::vector<Record> by_lag(RowGroup group) const {
    std::vector<RowRecord> rows(group.begin(), group.end());
    std::ranges::stable_sort(rows, {}, [&](const RowRecord& row) { return lag_of(row); });
    std::vector<Record> sums;
    for (std::size_t i = 0; i < rows.size(); ++i) {
      if (i > 0 && lag_of(rows[i]) == lag_of(rows[i - 1]))
        sums.back() += rows[i];
      else
        sums.push_back(rows[i]);
    }
    return sums;
  }

  [[nodiscard]] RepeatedRows infer_rule() const {
    PatternCount repeats_liability;
    PatternCount accumulates;
    for (const RowGroup group : groups_) {
      if (group.size() < 2) continue;
      if (lags_.empty()) repeats_liability.add(has_one_liability(group));
      if (lags_.empty() && (group.size() < 3 || !has_one_liability(group))) continue;
      const std::vector<Record> sums = by_lag(group);
      if (sums.size() < 2) continue;
      if (!lags_.empty()) repeats_liability.add(sums.front().liability > 0 && sums.back().liability > 0);
      if (std::ranges::min(sums, {}, &Record::indemnity).indemnity <
          std::ranges::max(sums, {}, &Record::indemnity).indemnity)
        accumulates.add(std::ranges::is_sorted(sums, {}, &Record::indemnity));
    }
    const bool repeats = repeats_liability.is_usual();
    const bool grows = accumulates.is_usual();
    if (!repeats && (lags_.empty() || !grows)) return RepeatedRows::add;
    if (repeats && grows && !lags_.empty()) return RepeatedRows::latest;
    const std::string ways =
        "--repeated-rows latest takes the last of cumulative figures, --repeated-rows one-liability adds the "
        "indemnities and counts the liability once, and --repeated-rows add adds both";
    if (!lags_.empty() || grows)
      reject("{}: the rows of a year, region and crop {}, as in a development triangle; {}", table_.source(),
             lags_.empty() ? "repeat its liability while the indemnity grows" : "differ by '" + lag_name_ + "'", ways);
    notes_.warn(
        "{}: the rows of a year, region and crop have the same liability, and were added as separate business; {}",
        table_.source(), ways);
    return RepeatedRows::add;
  }

  // Totals over a column that has no role, such as a plan or a county where the regions are states.
  void remove_total_rows() {
    PatternCount has_total;
    for (const RowGroup group : groups_)
      if (group.size() > 2 && sum_of_rows(group).indemnity > 0) has_total.add(total_among(group) != nullptr);
    if (!has_total.is_usual()) return;
    std::vector<std::string> lines;
    for (RowGroup& group : groups_) {
      RowRecord* total = group.size() > 1 ? total_among(group) : nullptr;
      if (total == nullptr) continue;
      lines.push_back(std::to_string(table_.line(total->row)));
      std::shift_left(total, group.data() + group.size(), 1);
      group = group.first(group.size() - 1);
    }
    notes_.warn(
        "{}: skipped rows that are the sum of the other rows of their year, region and crop, on lines {}; "
        "--keep-totals counts them",
        table_.source(), join(lines, 5));
  }

  void keep_latest() {
    std::size_t most_lags = 0;
    for (RowGroup& group : groups_) {
      const std::vector<Record> sums = by_lag(group);
      most_lags = std::max(most_lags, sums.size());
      // The liability and the premium may be given at the first lag alone.
      const auto insured =
          std::find_if(sums.rbegin(), sums.rend(), [](const Record& sum) { return sum.liability != 0; });
      static_cast<Record&>(group[0]) = insured == sums.rend() ? sums.back() : *insured;
      group[0].indemnity = sums.back().indemnity;
      group = group.first(1);
    }
    notes_.warn(
        "{}: took the latest of up to {} cumulative figures for each year, by {}. The recent years are immature, so "
        "their losses are too low; --last-year leaves them out",
        table_.source(), most_lags, lags_.empty() ? "the order of the rows" : "'" + lag_name_ + "'");
  }

  void count_liability_once() {
    for (const RowGroup group : groups_)
      for (RowRecord& row : group.subspan(1)) {
        if (row.liability != group[0].liability)
          table_.reject(row.row, columns_.liability_column,
                        fmt::format("the liability is not that on line {}, so there is no one liability to count; make "
                                    "their keys differ, as in --column crop=NAME,NAME, or use --repeated-rows add",
                                    table_.line(group[0].row)));
        row.liability = 0;
        if (row.premium == group[0].premium) row.premium = 0;
      }
    notes_.inform("{}: counted the liability once for each year, region and crop, and added the indemnities",
                  table_.source());
  }

  const Table& table_;
  HistoryColumns& columns_;
  const ReadOptions& options_;
  Notes& notes_;
  std::vector<RowGroup> groups_;
  bool has_repeats_ = false;
  std::vector<double> lags_;  // By the table's rows. Empty if no column gives them.
  std::string lag_name_;
};

}  // namespace

std::vector<Record> combine_rows(std::vector<RowRecord> rows, const Table& table, HistoryColumns& columns,
                                 const ReadOptions& options, Notes& notes) {
  return RowCombiner(rows, table, columns, options, notes).combine();
}

}  // namespace granary::history

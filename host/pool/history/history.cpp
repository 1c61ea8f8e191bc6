#include "host/pool/history/history.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "host/base/core/fail.hpp"
#include "host/base/core/numbers.hpp"
#include "host/base/core/words.hpp"
#include "host/pool/history/read_checks.hpp"
#include "host/pool/history/read_order.hpp"
#include "host/pool/history/read_repeats.hpp"
#include "host/pool/history/read_totals.hpp"

namespace granary::history {
namespace {

// Names from all files, each spelt as it first appears.
class NameBook {
 public:
  std::vector<std::uint32_t> enter(const std::vector<std::string>& names) {
    std::vector<std::uint32_t> numbers;
    for (const std::string& name : names) {
      numbers.push_back(numbers_.try_emplace(name_key(name), spellings_.size()).first->second);
      if (numbers.back() == spellings_.size()) spellings_.push_back(name);
    }
    return numbers;
  }

  [[nodiscard]] const std::vector<std::string>& spellings() const { return spellings_; }

  // The names in use, in order; the records are renumbered to match.
  std::vector<std::string> settle(std::vector<Record>& records, std::uint32_t Record::* field) const {
    std::vector<bool> used(spellings_.size());
    for (const Record& record : records) used[record.*field] = true;
    std::vector<std::string> names;
    std::vector<std::uint32_t> renumbered(used.size());
    for (const auto& [key, number] : numbers_) {
      renumbered[number] = names.size();
      if (used[number]) names.push_back(spellings_[number]);
    }
    for (Record& record : records) record.*field = renumbered[record.*field];
    return names;
  }

 private:
  std::map<std::string, std::uint32_t> numbers_;
  std::vector<std::string> spellings_;
};

// A list of claims gives the liability of the business that had a loss, and of no other.
void check_not_claims(const Table& table, Notes& notes) {
  const auto has = [&](const Role& role) { return !table.candidates(role).empty(); };
  const bool has_cause_code = has({"cause code", {"cause of loss code", "damage cause code"}});
  if (has_cause_code && has({"year of loss", {"month of loss"}}))
    reject(
        "{}: this is RMA's cause of loss file, whose liability covers only the business that had a loss; a history "
        "needs the sobcov or sobtpu files",
        table.source());
  if (has_cause_code || has({"cause of loss", {"cause of loss description", "damage cause description"}}))
    notes.warn("{}: has a cause of loss; if it lists only business that had a loss, its loss costs are far too high",
               table.source());
}

class HistoryReader {
 public:
  HistoryReader(const ReadOptions& options, Notes& notes)
      : options_(options), needs_(history_needs(options)), notes_(notes) {}

  void add(const Data& data) {
    for (const Table& table :
         tidy_tables(read_needed_grids(data, needs_, options_.reading, notes_), needs_, options_.reading, notes_))
      add(table);
  }

  [[nodiscard]] const std::vector<TableReport>& reports() const { return reports_; }

  History finish() {
    if (reports_.empty()) reject("history: no row has {}", join(options_.reading.where));
    unit_check_.finish();
    merge_files();
    if (outside_years_ > 0) notes_.inform("history: left out {} rows of other years", format_count(outside_years_));
    const std::size_t idle =
        std::erase_if(records_, [](const Record& r) { return r.liability == 0 && r.indemnity == 0; });
    if (idle > 0)
      notes_.inform("history: left out {} records with neither liability nor indemnity", format_count(idle));
    if (const std::size_t negative = std::erase_if(records_, [](const Record& r) { return r.liability < 0; }))
      notes_.warn("history: left out {} records whose liability is below zero", format_count(negative));
    if (std::ranges::none_of(records_, [](const Record& r) { return r.liability > 0; }))
      reject("the history has no row with a liability{}",
             outside_years_ > 0 ? " within --first-year and --last-year" : "");
    if (!options_.keep_totals) remove_summing_records(records_, regions_.spellings(), crops_.spellings(), notes_);
    History history{regions_.settle(records_, &Record::region), crops_.settle(records_, &Record::crop)};
    merge(records_);  // Sorts by the new numbers.
    history.first_year = std::ranges::min(records_, {}, &Record::year).year;
    history.last_year = std::ranges::max(records_, {}, &Record::year).year;
    const std::size_t unpriced = std::ranges::count_if(records_, [](const Record& r) { return std::isnan(r.premium); });
    history.has_premium = unpriced == 0;
    if (unpriced > 0 && unpriced < records_.size())
      notes_.warn("history: {} records have no premium, so premiums are not used", format_count(unpriced));
    for (Record& record : records_) record.premium = history.has_premium ? record.premium : absent;
    history.records = std::move(records_);
    return history;
  }

 private:
  void add(const Table& table) {
    check_not_claims(table, notes_);
    unit_check_.add(table);
    HistoryColumns columns = read_history_columns(table, needs_.choices, notes_);
    std::vector<Record> records = combine_rows(rows_of(table, columns), table, columns, options_, notes_);
    if (records_.empty())
      records_ = std::move(records);
    else
      records_.insert(records_.end(), records.begin(), records.end());
    if (columns.lacks_region) without_region_.push_back(table.source());
    TableReport& report = reports_.emplace_back(TableReport{table.source(), table.rows(), columns.roles});
    for (std::size_t column = 0; column < table.names().size(); ++column)
      if (std::ranges::count(columns.taken, column) == 0) report.unused_columns.push_back(table.names()[column]);
  }

  std::vector<RowRecord> rows_of(const Table& table, const HistoryColumns& columns) {
    const std::vector<std::uint32_t> region_numbers = regions_.enter(columns.regions.names);
    const std::vector<std::uint32_t> crop_numbers = crops_.enter(columns.crops.names);
    const std::vector<bool> region_totals = named_as_totals(columns.regions.names);
    const std::vector<bool> crop_totals = named_as_totals(columns.crops.names);
    std::vector<RowRecord> rows;
    rows.reserve(table.rows());
    std::vector<std::string> totals, blanks;
    for (std::uint32_t row = 0; row < table.rows(); ++row) {
      const std::uint32_t region = columns.regions.index[row];
      const std::uint32_t crop = columns.crops.index[row];
      const Record record{columns.years[row],     region_numbers[region], crop_numbers[crop],
                          columns.liability[row], columns.indemnity[row], columns.premium[row]};
      const bool is_blank = std::isnan(record.liability) ? !(std::abs(record.indemnity) > 0)
                                                         : record.liability == 0 && std::isnan(record.indemnity);
      if (record.year < options_.first_year.value_or(0) || record.year > options_.last_year.value_or(9999))
        ++outside_years_;
      else if (region_totals[region] || crop_totals[crop])
        totals.push_back(std::to_string(table.line(row)));
      else if (is_blank)
        blanks.push_back(std::to_string(table.line(row)));
      else if (std::isnan(record.liability))
        table.reject(
            row, columns.liability_column,
            "the amount is missing, beside an indemnity; write 0 if there was none, or remove the row if it is "
            "unknown");
      else
        rows.push_back({record, row});
    }
    if (!totals.empty())
      notes_.warn("{}: skipped rows named as totals of other regions or crops, on lines {}", table.source(),
                  join(totals, 5));
    if (!blanks.empty())
      notes_.inform("{}: skipped rows with neither liability nor indemnity, on lines {}", table.source(),
                    join(blanks, 5));
    settle_missing_indemnities(rows, table, columns.indemnity_column);
    return rows;
  }

  void settle_missing_indemnities(std::vector<RowRecord>& rows, const Table& table, std::size_t column) {
    const auto lacks = [](const RowRecord& row) { return std::isnan(row.indemnity); };
    const std::size_t count = std::ranges::count_if(rows, lacks);
    if (count == 0) return;
    const std::string share = fmt::format("{} of {} rows", format_count(count), format_count(rows.size()));
    switch (options_.missing_indemnity) {
      case MissingIndemnity::refuse:
        table.reject(std::ranges::find_if(rows, lacks)->row, column,
                     fmt::format("the amount is missing, in {}; if that means no claim, add --missing-indemnity zero, "
                                 "and if it means unknown, --missing-indemnity skip",
                                 share));
      case MissingIndemnity::zero:
        for (RowRecord& row : rows) row.indemnity = lacks(row) ? 0 : row.indemnity;
        return notes_.inform("{}: took the missing indemnity as 0 in {}", table.source(), share);
      case MissingIndemnity::skip:
        std::erase_if(rows, lacks);
        return notes_.warn("{}: left out {}, which have no indemnity", table.source(), share);
    }
  }

  void merge_files() {
    const std::size_t repeated = merge(records_);
    if (repeated > 0 && without_region_.size() > 1)
      reject(
          "history: {} have the same years and crops, and no column of regions; if each is a region, add --column "
          "region=@file or --column region=@sheet, and if they are parts of one, --column region=@none",
          join(without_region_, 3));
    if (repeated > 0)
      notes_.warn(
          "history: {} records have a year, region and crop that an earlier file has too, and were added to it; "
          "check that no business is counted twice",
          format_count(repeated));
  }

  // Adds up records of one key, in their order, and returns how many were absorbed.
  static std::size_t merge(std::vector<Record>& records) {
    sort_by_key(records);
    std::size_t kept = 0;
    for (const Record& record : records) {
      if (kept == 0 || record_key(records[kept - 1]) != record_key(record))
        records[kept++] = record;
      else
        records[kept - 1] += record;
    }
    const std::size_t absorbed = records.size() - kept;
    records.resize(kept);
    return absorbed;
  }

  const ReadOptions& options_;
  TableNeeds needs_;
  ColumnUnitCheck unit_check_;
  Notes& notes_;
  NameBook regions_, crops_;
  std::vector<Record> records_;
  std::vector<TableReport> reports_;
  std::vector<std::string> without_region_;
  std::size_t outside_years_ = 0;
};

}  // namespace

History read_history(const std::vector<Data>& tables, const ReadOptions& options, Notes& notes,
                     std::vector<TableReport>* reports) {
  if (options.first_year && options.last_year && *options.first_year > *options.last_year)
    reject("--first-year {} is after --last-year {}", *options.first_year, *options.last_year);
  HistoryReader reader(options, notes);
  std::set<std::filesystem::path> seen;
  for (const Data& data : tables) {
    std::error_code unresolved;
    if (data.is_file() && !seen.insert(std::filesystem::weakly_canonical(data.name(), unresolved)).second &&
        !unresolved)
      reject("{}: the file is given twice, and would be counted twice", data.name());
    reader.add(data);
  }
  History history = reader.finish();
  check_plausibility(history, notes);
  if (reports != nullptr) *reports = reader.reports();
  return history;
}

}  // namespace granary::history

#include "host/pool/history/history.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <tuple>

#include "host/base/core/fail.hpp"
#include "host/base/core/numbers.hpp"
#include "host/base/core/words.hpp"
#include "host/base/tables/rma.hpp"
#include "host/base/tables/roles.hpp"
#include "host/base/tables/table_layout.hpp"
#include "host/base/tables/text.hpp"

namespace granary::history {
namespace {

constexpr auto record_key = [](const Record& record) { return std::tuple(record.region, record.crop, record.year); };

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

// The factor that a header such as "Liability ($000)" states.
double stated_scale(const std::string& header) {
  const std::size_t open = header.find_first_of("([");
  if (open == std::string::npos) return 1;
  const std::string unit = header_key(header.substr(open + 1));
  const auto is = [&](const std::string& word) {
    for (const char* currency : {"", "usd", "cad", "eur", "€", "£"})
      if (unit == word + currency || unit == currency + word) return true;
    return false;
  };
  if (unit.find("billion") != std::string::npos || is("bn")) return 1e9;
  if (unit.find("million") != std::string::npos || is("m") || is("mn") || is("mm") || is("mio")) return 1e6;
  if (unit.find("thousand") != std::string::npos || is("k") || is("000") || is("000s") || is("1000")) return 1e3;
  return 1;
}

std::vector<double> amounts(const Table& table, std::size_t column, Notes& notes) {
  std::vector<double> values = table.numbers(column);
  const double scale = stated_scale(table.names()[column]);
  if (scale != 1) notes.inform("{}: multiplied '{}' by {}", table.source(), table.names()[column], format_count(scale));
  for (std::size_t row = 0; row < values.size(); ++row) {
    values[row] *= scale;
    if (std::abs(values[row]) > 1e18) table.reject(row, column, in_quotes(table.cell(row, column)) + " is above 1e18");
  }
  return values;
}

// "Total" or "All crops" beside other names sums them. RMA's "All Other Crops" does not.
std::vector<bool> summary_names(const std::vector<std::string>& names) {
  const std::set<std::string> words{"all",       "allcrops",    "allcommodities", "allregions",
                                    "allstates", "allcounties", "allprovinces"};
  std::vector<bool> sums;
  for (const std::string& name : names) {
    const std::string last = lower_case(name.substr(name.rfind('/') + 1));
    sums.push_back(is_total_label(last) || words.contains(header_key(last)) || last.ends_with(" total"));
  }
  if (std::ranges::count(sums, false) == 0) sums.flip();
  return sums;
}

class HistoryReader {
 public:
  HistoryReader(const ReadOptions& options, Notes& notes)
      : options_(options),
        choices_(options.columns, {"year", "region", "crop", "liability", "indemnity", "premium"}),
        notes_(notes) {}

  void add(Grid grid) {
    if (rma_layout(grid) == RmaLayout::colsom)
      reject(
          "{}: this is RMA's cause of loss file, whose liability covers only the business that had a loss; a history "
          "needs the sobcov or sobtpu files",
          grid.source);
    std::vector<Record> records = records_of(open_table(std::move(grid), notes_));
    merge(records);
    records_.insert(records_.end(), records.begin(), records.end());
  }

  History finish() {
    if (const std::size_t repeated = merge(records_))
      notes_.warn(
          "history: {} records have a year, region and crop that an earlier file has too, and were added to it; "
          "check that no business is counted twice",
          format_count(repeated));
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
  Labels names_in(const Table& table, const Role& role) {
    const std::vector<std::size_t> columns = table.find_role(role, choices_);
    if (!columns.empty()) return table.labels(columns);
    notes_.warn("{}: no column holds the {}, so all rows are taken as one; --column {}=NAME names one", table.source(),
                role.name, role.name);
    return {{"all"}, std::vector<std::uint32_t>(table.rows())};
  }

  std::vector<Record> records_of(const Table& table) {
    const std::size_t year_column = table.role_column(roles::year(), choices_);
    const std::size_t liability_column = table.role_column(roles::liability(), choices_);
    const std::size_t indemnity_column = table.role_column(roles::indemnity(), choices_);
    const std::vector<int> years = table.years(year_column);
    const std::vector<double> liability = amounts(table, liability_column, notes_);
    const std::vector<double> indemnity = amounts(table, indemnity_column, notes_);
    const std::vector<double> premium = table.find_role(roles::premium(), choices_).empty()
                                            ? std::vector(table.rows(), absent)
                                            : amounts(table, table.role_column(roles::premium(), choices_), notes_);
    const Labels region = names_in(table, roles::region());
    const Labels crop = names_in(table, roles::crop());
    const std::vector<std::uint32_t> region_numbers = regions_.enter(region.names);
    const std::vector<std::uint32_t> crop_numbers = crops_.enter(crop.names);
    const std::vector<bool> region_sums = summary_names(region.names);
    const std::vector<bool> crop_sums = summary_names(crop.names);
    std::vector<Record> records;
    std::vector<std::string> summaries;
    std::vector<std::string> blanks;
    for (std::size_t row = 0; row < table.rows(); ++row) {
      if (years[row] < options_.first_year.value_or(0) || years[row] > options_.last_year.value_or(9999))
        ++outside_years_;
      else if (region_sums[region.index[row]] || crop_sums[crop.index[row]])
        summaries.push_back(std::to_string(table.line(row)));
      else if (std::isnan(liability[row]) && !(std::abs(indemnity[row]) > 0))
        blanks.push_back(std::to_string(table.line(row)));
      else if (std::isnan(liability[row]) || std::isnan(indemnity[row]))
        table.reject(row, std::isnan(liability[row]) ? liability_column : indemnity_column,
                     "the amount is missing; write 0 if there was none, or remove the row if it is unknown");
      else
        records.push_back({years[row], region_numbers[region.index[row]], crop_numbers[crop.index[row]], liability[row],
                           indemnity[row], premium[row]});
    }
    if (!summaries.empty())
      notes_.warn("{}: skipped rows named as totals of other regions or crops, on lines {}", table.source(),
                  join(summaries, 5));
    if (!blanks.empty())
      notes_.inform("{}: skipped rows with neither liability nor indemnity, on lines {}", table.source(),
                    join(blanks, 5));
    return records;
  }

  // Adds up records of one key, in their order, and returns how many were absorbed.
  static std::size_t merge(std::vector<Record>& records) {
    if (!std::ranges::is_sorted(records, {}, record_key)) std::ranges::stable_sort(records, {}, record_key);
    std::size_t kept = 0;
    for (const Record& record : records) {
      if (kept == 0 || record_key(records[kept - 1]) != record_key(record)) {
        records[kept++] = record;
        continue;
      }
      records[kept - 1].liability += record.liability;
      records[kept - 1].indemnity += record.indemnity;
      records[kept - 1].premium += record.premium;
    }
    const std::size_t absorbed = records.size() - kept;
    records.resize(kept);
    return absorbed;
  }

  const ReadOptions& options_;
  ColumnChoices choices_;
  Notes& notes_;
  NameBook regions_, crops_;
  std::vector<Record> records_;
  std::size_t outside_years_ = 0;
};

void note_contents(const History& history, Notes& notes) {
  double liability = 0;
  double indemnity = 0;
  std::size_t above = 0;
  std::size_t below = 0;
  for (const Record& record : history.records) {
    liability += record.liability;
    indemnity += record.indemnity;
    above += record.indemnity > record.liability;
    below += record.indemnity < 0;
  }
  notes.inform("history: {} records of {} regions and {} crops, {} to {}; liability {}, indemnity {}",
               format_count(history.records.size()), format_count(history.regions.size()),
               format_count(history.crops.size()), history.first_year, history.last_year, format_count(liability),
               format_count(indemnity));
  if (above + below > 0)
    notes.inform(
        "history: the indemnity is above the liability in {} records and below zero in {}; they count as "
        "reported, and the loss costs made from them are clamped to [0, 1]",
        format_count(above), format_count(below));
}

}  // namespace

History read_history(const std::vector<Data>& tables, const ReadOptions& options, Notes& notes) {
  if (options.first_year && options.last_year && *options.first_year > *options.last_year)
    reject("--first-year {} is after --last-year {}", *options.first_year, *options.last_year);
  HistoryReader reader(options, notes);
  std::set<std::filesystem::path> seen;
  for (const Data& data : tables) {
    std::error_code unresolved;
    if (data.is_file() && !seen.insert(std::filesystem::weakly_canonical(data.name(), unresolved)).second &&
        !unresolved)
      reject("{}: the file is given twice, and would be counted twice", data.name());
    for (Grid& grid : read_grids(data, notes)) reader.add(std::move(grid));
  }
  History history = reader.finish();
  note_contents(history, notes);
  return history;
}

}  // namespace granary::history

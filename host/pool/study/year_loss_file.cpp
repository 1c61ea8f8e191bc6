// Reads a year-loss table from a file, in any of three layouts.
#include <algorithm>
#include <cmath>
#include <map>
#include <unordered_map>

#include "host/base/core/fail.hpp"
#include "host/base/core/words.hpp"
#include "host/base/stats/describe.hpp"
#include "host/base/tables/roles.hpp"
#include "host/pool/study/year_losses.hpp"

namespace granary {
namespace {

// Oasis prints weights to six decimals, so their sum is off by up to this much for each.
constexpr double weight_rounding = 5e-7;

// The file's years, in order of appearance, with the losses of each added up by series.
class YearSums {
 public:
  YearSums(const Table& table, std::size_t series, std::optional<std::size_t> weight_column)
      : table_(table), series_(series), weight_column_(weight_column) {
    if (weight_column) row_weights_ = table.numbers(*weight_column, Missing::refused);
  }

  // The position of the year that a row belongs to. `key` tells years apart.
  std::size_t year_of(std::size_t row, std::uint64_t key) {
    const auto [entry, is_new] = positions_.try_emplace(key, count());
    const double weight = weight_column_ ? row_weights_[row] : 1;
    if (weight < 0) table_.reject(row, *weight_column_, "a weight must be at least 0");
    if (is_new) {
      if (sums.size() + series_ > most_year_losses)
        reject("{}: years times series may be at most {}", table_.source(), format_count(most_year_losses));
      weights.push_back(weight);
      sums.resize(sums.size() + series_);
    } else if (weights[entry->second] != weight) {
      table_.reject(row, *weight_column_,
                    fmt::format("an earlier row gives this year the weight {}", weights[entry->second]));
    }
    return entry->second;
  }

  void add(std::size_t year, std::size_t series, double loss, std::size_t row, std::size_t column) {
    if (loss < 0) table_.reject(row, column, fmt::format("a loss must be at least 0, not {}", loss));
    sums[year * series_ + series] += loss;
  }

  [[nodiscard]] std::size_t count() const { return weights.size(); }

  std::vector<double> sums;
  std::vector<double> weights;

 private:
  const Table& table_;
  std::size_t series_;
  std::optional<std::size_t> weight_column_;
  std::vector<double> row_weights_;
  std::unordered_map<std::uint64_t, std::size_t> positions_;
};

class YearLossReader {
 public:
  YearLossReader(const Setting& keys, const std::vector<Series>& series, Notes& notes)
      : keys_(keys), series_(series), notes_(notes), table_(read_table(keys.at("file").data(), notes)) {
    for (const Series& each : series) {
      labels_.push_back(each.label());
      if (!by_label_.emplace(name_key(each.label()), by_label_.size()).second)
        keys.reject(fmt::format("the series '{}' differs from another only in case or spacing", each.label()));
    }
  }

  YearLosses read() {
    if (!table_.has_header())
      reject("{}: the first row must name the columns; if the series' labels are numbers, add a column 'year'",
             table_.source());
    if (headed({"SummaryId"}) && headed({"Period"})) return read_oasis();
    keys_.allow({"file", "values", "years"});
    const Setting* values = keys_.find("values");
    const bool amounts = values != nullptr && values->choice({"loss_costs", "amounts"}) == 1;
    const bool wide =
        std::ranges::any_of(table_.names(), [&](const auto& name) { return series_named(name).has_value(); });
    const YearSums sums = wide ? add_wide() : add_long();
    const bool all_present = wide && keys_.find("years") == nullptr;
    return finish(sums, all_present ? sums.count() : stated_years(), 1, amounts);
  }

 private:
  [[nodiscard]] std::optional<std::size_t> series_named(const std::string& name) const {
    const auto found = by_label_.find(name_key(name));
    return found != by_label_.end() ? std::optional(found->second) : std::nullopt;
  }

  // The column with the first of these headers that the table has.
  [[nodiscard]] std::optional<std::size_t> headed(const std::vector<std::string>& headers) const {
    for (const std::string& header : headers)
      for (std::size_t column = 0; column < table_.names().size(); ++column)
        if (header_key(table_.names()[column]) == header_key(header) && !series_named(table_.names()[column]))
          return column;
    return std::nullopt;
  }

  [[nodiscard]] std::optional<std::size_t> year_column() const {
    return headed({"year", "period", "crop year", "trial", "simulation", "sim"});
  }
  [[nodiscard]] std::optional<std::size_t> weight_column() const {
    return headed({"weight", "weights", "period weight", "probability"});
  }

  [[nodiscard]] std::size_t stated_years() const {
    if (keys_.find("years") == nullptr)
      keys_.reject(fmt::format(
          "{} may leave out the years without loss, so give the number of years that it stands for, as 'years'",
          table_.source()));
    return keys_.at("years").integer(1, 1'000'000'000);
  }

  [[nodiscard]] YearSums add_wide() const {
    const std::optional<std::size_t> year = year_column();
    YearSums sums(table_, series_.size(), weight_column());
    const Labels years = year ? table_.labels({*year}) : Labels{};
    std::vector<std::size_t> positions(table_.rows());
    for (std::size_t row = 0; row < table_.rows(); ++row)
      positions[row] = sums.year_of(row, year ? years.index[row] : row);
    if (sums.count() < table_.rows())
      notes_.inform("{}: rows of the same year are taken as its events, and added up", table_.source());
    std::vector<bool> found(series_.size());
    std::vector<std::string> unused;
    for (std::size_t column = 0; column < table_.names().size(); ++column) {
      const std::string& name = table_.names()[column];
      const std::optional<std::size_t> series = series_named(name);
      if (!series && column != year && column != weight_column()) unused.push_back(name);
      if (!series) continue;
      if (found[*series]) reject("{}: there are two columns for the series '{}'", table_.source(), name);
      found[*series] = true;
      const std::vector<double> losses = table_.numbers(column, Missing::refused);
      for (std::size_t row = 0; row < losses.size(); ++row) sums.add(positions[row], *series, losses[row], row, column);
    }
    for (std::size_t i = 0; i < found.size(); ++i)
      if (!found[i])
        reject("{}: there is no column for the series '{}'{}", table_.source(), labels_[i],
               unused.empty() ? "" : "; the nearest unused header is '" + nearest_word(labels_[i], unused) + "'");
    if (!unused.empty())
      notes_.warn("{}: these columns name no series, and are left out: {}", table_.source(), join(unused, 20));
    return sums;
  }

  [[nodiscard]] YearSums add_long() const {
    std::vector<std::string> headers = roles::region().synonyms;
    headers.insert(headers.begin(), {"series", "region"});
    const std::optional<std::size_t> year = year_column();
    const std::optional<std::size_t> name = headed(headers);
    const std::optional<std::size_t> loss = headed({"loss", "loss cost", "losses", "amount", "indemnity"});
    if (!year || !loss || (!name && series_.size() > 1))
      reject(
          "{}: a year-loss table needs a column for each series ({}), or the columns year, series and loss; this has "
          "{}",
          table_.source(), join(labels_, 4), join(table_.names(), 12));
    YearSums sums(table_, series_.size(), weight_column());
    const Labels years = table_.labels({*year});
    const Labels names = name ? table_.labels({*name}) : Labels{labels_, std::vector<std::uint32_t>(table_.rows())};
    std::vector<std::optional<std::size_t>> series;
    std::vector<std::string> unused;
    for (const std::string& each : names.names)
      if (!series.emplace_back(series_named(each))) unused.push_back(each);
    const std::vector<double> losses = table_.numbers(*loss, Missing::refused);
    for (std::size_t row = 0; row < losses.size(); ++row) {
      const std::size_t position = sums.year_of(row, years.index[row]);
      if (const auto& which = series[names.index[row]]) sums.add(position, *which, losses[row], row, *loss);
    }
    if (!unused.empty())
      notes_.warn("{}: these name no series, and their losses are left out: {}", table_.source(), join(unused, 20));
    return sums;
  }

  [[nodiscard]] std::vector<std::int64_t> whole_numbers(std::size_t column) const {
    std::vector<std::int64_t> whole;
    for (const double value : table_.numbers(column, Missing::refused)) {
      if (value != std::round(value) || std::abs(value) > INT32_MAX)
        table_.reject(whole.size(), column, "must be a whole number of 32 bits");
      whole.push_back(static_cast<std::int64_t>(value));
    }
    return whole;
  }

  // The position of each SummaryId's series.
  [[nodiscard]] std::map<std::int64_t, std::size_t> summary_series() const {
    const Setting* ids = keys_.find("summary_ids");
    if (ids != nullptr && ids->items().size() != series_.size())
      ids->reject(
          fmt::format("must have {} numbers, one for each series, not {}", series_.size(), ids->items().size()));
    std::map<std::int64_t, std::size_t> positions;
    for (std::size_t i = 0; i < series_.size(); ++i) {
      const std::int64_t id = ids != nullptr ? ids->items()[i].integer(0) : static_cast<std::int64_t>(i) + 1;
      if (!positions.emplace(id, i).second) ids->reject(fmt::format("has {} twice", id));
    }
    if (ids == nullptr && series_.size() > 1)
      notes_.inform("{}: SummaryId 1 to {} are taken as the series in order: {}", table_.source(), series_.size(),
                    join(labels_, 6));
    return positions;
  }

  // Each sample of each period is one year.
  [[nodiscard]] YearLosses read_oasis() const {
    keys_.allow({"file", "years", "samples", "summary_ids"});
    const std::optional<std::size_t> sample_column = headed({"SampleId"});
    const std::optional<std::size_t> loss_column = headed({"Loss"});
    if (!sample_column || !loss_column)
      reject(
          "{}: of Oasis's period loss tables, only that of samples (SPLT) holds whole years; it has the columns "
          "SampleId and Loss",
          table_.source());
    const auto periods = static_cast<std::int64_t>(stated_years());
    const std::vector<std::int64_t> period = whole_numbers(*headed({"Period"}));
    const std::vector<std::int64_t> summary = whole_numbers(*headed({"SummaryId"}));
    const std::vector<std::int64_t> sample = whole_numbers(*sample_column);
    const std::vector<double> losses = table_.numbers(*loss_column, Missing::refused);
    const std::int64_t last_sample = std::ranges::max(sample);
    if (last_sample < 1)
      reject("{}: no SampleId is above 0, so the table holds statistics and no samples; run the model with samples",
             table_.source());
    const std::int64_t samples = keys_.integer_or("samples", last_sample, last_sample, INT32_MAX);
    const std::map<std::int64_t, std::size_t> series = summary_series();
    YearSums sums(table_, series_.size(), headed({"PeriodWeight"}));
    std::map<std::int64_t, std::size_t> unused;
    for (std::size_t row = 0; row < losses.size(); ++row) {
      if (period[row] < 1 || period[row] > periods)
        table_.reject(row, *headed({"Period"}), fmt::format("must be from 1 to the study's 'years', {}", periods));
      if (sample[row] < 1) continue;
      const std::size_t year = sums.year_of(row, static_cast<std::uint64_t>(period[row] << 32 | sample[row]));
      if (const auto found = series.find(summary[row]); found != series.end())
        sums.add(year, found->second, losses[row], row, *loss_column);
      else
        ++unused[summary[row]];
    }
    if (!unused.empty())
      notes_.warn("{}: {} SummaryIds, from {}, belong to no series, and their losses are left out; see 'summary_ids'",
                  table_.source(), unused.size(), unused.begin()->first);
    notes_.inform("{}: {} periods of {} samples each; left out {} rows of statistics, whose SampleId is below 1",
                  table_.source(), format_count(periods), format_count(samples),
                  format_count(std::ranges::count_if(sample, [](std::int64_t id) { return id < 1; })));
    return finish(sums, periods, samples, true);
  }

  // The weight of all the years that the file leaves out. The weights of a period's samples each add up to 1.
  [[nodiscard]] double absent_weight(const YearSums& sums, std::size_t years, std::size_t samples) const {
    const double total = sum_of(sums.weights) / samples;
    if (total > 1 + weight_rounding * years)
      reject(
          "{}: the weights add up to {:g}, so those of the years that are left out are not known; make all the weights "
          "add up to 1",
          table_.source(), total);
    return std::max(1 - total, 0.0) * samples;
  }

  // Equal weights tell the number of years too, if they are shares of 1.
  void check_even_weight(double weight, std::size_t years) const {
    if (weight < 1 && std::abs(weight - 1.0 / years) > weight_rounding + 1e-3 / years)
      notes_.warn("{}: every weight is {:g}, which suggests {} years and not {}; check 'years'", table_.source(),
                  weight, format_count(std::round(1 / weight)), format_count(years));
  }

  [[nodiscard]] std::vector<float> loss_costs(const YearSums& sums, bool amounts) const {
    std::vector<float> costs(sums.sums.size());
    std::vector<std::string> lossless;
    for (std::size_t i = 0; i < series_.size(); ++i) {
      const double unit = amounts ? series_[i].liability : 1;
      bool has_loss = false;
      for (std::size_t cell = i; cell < costs.size(); cell += series_.size()) {
        if (sums.sums[cell] == 0) continue;
        if (unit == 0) reject("{}: the series '{}' has losses but no liability", table_.source(), labels_[i]);
        costs[cell] = static_cast<float>(std::min(sums.sums[cell] / unit, 1e30));
        has_loss = true;
      }
      if (!has_loss) lossless.push_back(labels_[i]);
    }
    if (!lossless.empty())
      notes_.warn("{}: these series have no loss in any year: {}", table_.source(), join(lossless, 20));
    return costs;
  }

  // The years that the file leaves out become one year without loss, which has all their weight.
  [[nodiscard]] YearLosses finish(const YearSums& sums, std::size_t years, std::size_t samples, bool amounts) const {
    if (sums.count() > years * samples)
      keys_.at("years").reject(
          fmt::format("is {}, but {} has {} different years", years, table_.source(), sums.count()));
    const std::size_t left_out = years * samples - sums.count();
    if (std::ranges::max(sums.weights) == 0) reject("{}: every weight is 0, so no year can be drawn", table_.source());
    const bool even = std::ranges::min(sums.weights) == std::ranges::max(sums.weights);
    YearLosses read{loss_costs(sums, amounts), even ? std::vector<double>() : sums.weights};
    if (even) check_even_weight(sums.weights.front(), years);
    if (left_out == 0) return read;
    notes_.inform("{}: {} of the {} years are not in the file, and have no loss", table_.source(),
                  format_count(left_out), format_count(years * samples));
    read.loss_costs.resize(read.loss_costs.size() + series_.size());
    read.weights.resize(sums.count(), 1);
    read.weights.push_back(even ? left_out : absent_weight(sums, years, samples));
    return read;
  }

  const Setting& keys_;
  const std::vector<Series>& series_;
  Notes& notes_;
  Table table_;
  std::vector<std::string> labels_;
  std::map<std::string, std::size_t> by_label_;
};

}  // namespace

YearLosses read_year_loss_file(const Setting& table, const std::vector<Series>& series, Notes& notes) {
  table.allow({"file", "values", "years", "samples", "summary_ids"});
  return YearLossReader(table, series, notes).read();
}

}  // namespace granary

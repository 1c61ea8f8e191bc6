#include "host/pool/history/read_totals.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <span>

#include "host/base/core/words.hpp"
#include "host/base/tables/table_layout.hpp"
#include "host/base/tables/text.hpp"

namespace granary::history {
namespace {

using NameField = std::uint32_t Record::*;

// How far a total may be from its sum, as a share of that year's figure plus the same share of the mean year's.
// Published tables are rounded to two or three digits, and a chance agreement of several years' losses is very rare.
constexpr double total_tolerance = 0.01;
constexpr double exact_tolerance = 1e-5;  // Where there are too few years to rule out chance.
constexpr double near_tolerance = 0.05;   // For a warning.
// Rounding may excuse a miss in the indemnity of up to this share of the mean year's: in a total, and for a warning.
constexpr double most_rounding_of_total = 0.15;
constexpr double most_rounding_of_near_total = 0.5;
constexpr std::size_t least_loss_years = 3;
constexpr std::size_t least_loss_years_of_subtotal = 5;  // More, since there are many subsets to agree by chance.
constexpr std::size_t most_names_for_any_subset = 30;    // Among more, a subtotal must stand next to its parts.
constexpr std::size_t most_subsets_tried = 5000;

// One region's or crop's liability and indemnity in each year, one after the other.
struct YearProfile {
  std::vector<double> values;
  double liability = 0;
  double indemnity = 0;

  void add(std::size_t year, double its_liability, double its_indemnity) {
    values[2 * year] += its_liability;
    values[2 * year + 1] += its_indemnity;
    liability += its_liability;
    indemnity += its_indemnity;
  }
  void add(const YearProfile& other, double sign = 1) {
    for (std::size_t year = 0; year < years(); ++year)
      add(year, sign * other.values[2 * year], sign * other.values[2 * year + 1]);
  }
  [[nodiscard]] std::size_t years() const { return values.size() / 2; }
  [[nodiscard]] std::size_t loss_years() const {
    std::size_t count = 0;
    for (std::size_t year = 0; year < years(); ++year) count += values[2 * year + 1] > 0;
    return count;
  }
  [[nodiscard]] YearProfile emptied() const { return {std::vector<double>(values.size())}; }

  // The most by which the sum is above this profile, and below it, in units of a figure plus the mean figure.
  [[nodiscard]] std::pair<double, double> excess_and_shortfall(const YearProfile& sum) const {
    std::pair<double, double> most{0, 0};
    for (std::size_t i = 0; i < values.size(); ++i) {
      const double mean = std::abs(i % 2 == 0 ? liability : indemnity) / static_cast<double>(years());
      const double excess = (sum.values[i] - values[i]) / (std::abs(values[i]) + mean);
      most = {std::max(most.first, excess), std::max(most.second, -excess)};
    }
    return most;
  }
  [[nodiscard]] bool equals(const YearProfile& sum, double tolerance) const {
    if (std::abs(sum.liability - liability) > 2 * tolerance * liability) return false;
    const auto [excess, shortfall] = excess_and_shortfall(sum);
    return std::max(excess, shortfall) <= tolerance;
  }
};

// The largest power of ten that every figure is a multiple of.
double rounding_step(const std::vector<Record>& records, double Record::* amount) {
  double step = 1e12;
  for (const Record& record : records) {
    const auto divides = [&] {
      return std::abs(std::remainder(record.*amount, step)) <= 1e-9 * std::abs(record.*amount);
    };
    while (step > 1e-6 && !divides()) step /= 10;
    if (step <= 1e-6) break;
  }
  return step;
}

class TotalFinder {
 public:
  TotalFinder(std::vector<Record>& records, NameField field, NameField other_field,
              const std::vector<std::string>& names, const char* role, Notes& notes)
      : records_(records), field_(field), other_field_(other_field), names_(names), role_(role), notes_(notes) {
    const auto [first, last] = std::ranges::minmax(records, {}, &Record::year);
    first_year_ = first.year;
    years_ = last.year - first.year + 1;
  }

  void remove_totals() {
    profiles_ = profiles_by(field_, names_.size());
    for (std::uint32_t name = 0; name < profiles_.size(); ++name)
      if (profiles_[name].liability > 0) parts_.push_back(name);
    if (parts_.size() < 2) return;
    std::vector<std::uint32_t> by_size = parts_;
    std::ranges::stable_sort(by_size, {}, [&](std::uint32_t name) { return profiles_[name].liability; });
    for (const std::uint32_t name : by_size)
      if (const std::vector<std::uint32_t> parts = parts_of(name); parts.size() > 1) remove(name, parts);
    remove_sum_of_rest();
    warn_of_twins(by_size);
  }

 private:
  [[nodiscard]] std::vector<YearProfile> profiles_by(NameField field, std::size_t count) const {
    std::vector<YearProfile> profiles(count, {std::vector<double>(2 * years_)});
    for (const Record& record : records_)
      profiles[record.*field].add(record.year - first_year_, record.liability, record.indemnity);
    return profiles;
  }

  [[nodiscard]] std::vector<std::uint32_t> parts_of(std::uint32_t total) const {
    if (profiles_[total].loss_years() < least_loss_years_of_subtotal) return {};
    const auto at = std::ranges::find(parts_, total);
    std::vector<std::uint32_t> parts = run_that_sums(total, std::next(at), parts_.end());
    if (parts.empty()) parts = run_that_sums(total, std::make_reverse_iterator(at), parts_.rend());
    if (!parts.empty() || parts_.size() > most_names_for_any_subset) return parts;
    std::vector<std::uint32_t> candidates = parts_;
    std::erase(candidates, total);
    std::ranges::stable_sort(candidates, std::greater{}, [&](std::uint32_t name) { return profiles_[name].liability; });
    YearProfile sum = profiles_[total].emptied();
    std::size_t tried = 0;
    extend_subset(profiles_[total], candidates, sum, parts, tried);
    return parts;
  }

  // The names from `next` on, as far as they sum to the total's figures.
  template <class Iterator>
  [[nodiscard]] std::vector<std::uint32_t> run_that_sums(std::uint32_t total, Iterator next,
                                                         const Iterator& end) const {
    const YearProfile& wanted = profiles_[total];
    YearProfile sum = wanted.emptied();
    std::vector<std::uint32_t> run;
    std::size_t length = 0;
    for (; next != end && sum.liability + profiles_[*next].liability <= (1 + 2 * total_tolerance) * wanted.liability;
         ++next) {
      sum.add(profiles_[*next]);
      run.push_back(*next);
      if (run.size() > 1 && wanted.equals(sum, total_tolerance)) length = run.size();
    }
    run.resize(length);
    return run;
  }

  // Tries each candidate that still fits under the total in every year. Leaves the subset in `parts` if it finds one.
  bool extend_subset(const YearProfile& wanted, std::span<const std::uint32_t> candidates, YearProfile& sum,
                     std::vector<std::uint32_t>& parts, std::size_t& tried) const {
    if (parts.size() > 1 && wanted.equals(sum, total_tolerance)) return true;
    double within_reach = sum.liability;
    for (const std::uint32_t name : candidates) within_reach += profiles_[name].liability;
    for (std::size_t i = 0; i < candidates.size() && within_reach >= (1 - 2 * total_tolerance) * wanted.liability;
         ++i) {
      const YearProfile& part = profiles_[candidates[i]];
      within_reach -= part.liability;
      if (sum.liability + part.liability > (1 + 2 * total_tolerance) * wanted.liability) continue;
      if (++tried > most_subsets_tried) break;
      sum.add(part);
      parts.push_back(candidates[i]);
      const bool fits = wanted.excess_and_shortfall(sum).first <= total_tolerance;
      if (fits && extend_subset(wanted, candidates.subspan(i + 1), sum, parts, tried)) return true;
      parts.pop_back();
      sum.add(part, -1);
    }
    return false;
  }

  // Whether the sum is the total but for the table's rounding, which may be coarse: 0.1 million, say. Rounding to a
  // step gives each figure an error whose deviation is 1 / sqrt(12), or 0.29, of that step. A year's sum may be off by
  // three deviations of its own error, but its indemnity by no more than `most_share` of the mean year's.
  [[nodiscard]] bool equals_as_rounded(const YearProfile& own, const YearProfile& sum, double most_share) const {
    if (std::abs(sum.liability - own.liability) > near_tolerance * own.liability) return false;
    const auto years = static_cast<double>(years_);
    const double steps = 3 * 0.29 * std::sqrt(static_cast<double>(records_.size()) / years);
    const std::array slack{
        std::min(steps * rounding_step(records_, &Record::liability), near_tolerance * own.liability / years),
        std::min(steps * rounding_step(records_, &Record::indemnity), most_share * own.indemnity / years)};
    for (std::size_t i = 0; i < own.values.size(); ++i)
      if (std::abs(sum.values[i] - own.values[i]) > slack[i % 2] + total_tolerance * std::abs(own.values[i]))
        return false;
    return true;
  }

  // A total of all the others may be given for some years only, and a total of regions for some crops only.
  void remove_sum_of_rest() {
    const std::vector<YearProfile> others =
        profiles_by(other_field_, std::ranges::max(records_, {}, other_field_).*other_field_ + 1);
    YearProfile whole = others[0].emptied();
    for (const YearProfile& other : others) whole.add(other);
    std::vector<YearProfile> rest_in_its_cells(profiles_.size(), whole.emptied());
    for (const Record& record : records_) {
      const std::size_t year = record.year - first_year_;
      const std::vector<double>& cell = others[record.*other_field_].values;
      rest_in_its_cells[record.*field_].add(year, cell[2 * year] - record.liability,
                                            cell[2 * year + 1] - record.indemnity);
    }
    for (const std::uint32_t name : std::vector(parts_)) {
      const YearProfile& own = profiles_[name];
      YearProfile rest = own.emptied();
      for (std::size_t year = 0; year < years_; ++year)
        if (own.values[2 * year] > 0)
          rest.add(year, whole.values[2 * year] - own.values[2 * year],
                   whole.values[2 * year + 1] - own.values[2 * year + 1]);
      const bool is_long = own.loss_years() >= least_loss_years;
      const double tolerance = is_long ? total_tolerance : exact_tolerance;
      if (parts_.size() < 3 || own.indemnity <= 0) continue;
      // Two counties alone in growing a crop may well be alike, so there the sum must be exact.
      const bool sums_its_cells = is_long && own.equals(rest_in_its_cells[name], 0.1 * tolerance);
      const bool sums_as_rounded =
          own.loss_years() >= least_loss_years_of_subtotal && equals_as_rounded(own, rest, most_rounding_of_total);
      if (own.equals(rest, tolerance) || sums_its_cells || sums_as_rounded) {
        std::vector<std::uint32_t> parts = parts_;
        std::erase(parts, name);
        return remove(name, parts);
      }
      if (is_long && (own.equals(rest, near_tolerance) || equals_as_rounded(own, rest, most_rounding_of_near_total)))
        notes_.warn(
            "history: the {} {} is near the sum of all the others in each year, and was kept; if it is their "
            "total, leave it out with --where 'COLUMN!={}'",
            role_, in_quotes(names_[name]), names_[name]);
    }
  }

  // Series that all have one loss cost are multiples of each other, so that their sums agree by design.
  [[nodiscard]] bool are_multiples(const std::vector<std::uint32_t>& parts) const {
    const auto loss_cost = [&](std::uint32_t name) { return profiles_[name].indemnity / profiles_[name].liability; };
    const auto [low, high] = std::ranges::minmax(parts, {}, loss_cost);
    return loss_cost(high) - loss_cost(low) <= exact_tolerance * loss_cost(high);
  }

  void remove(std::uint32_t total, std::vector<std::uint32_t> parts) {
    if (are_multiples(parts)) return;
    std::ranges::sort(parts);
    std::vector<std::string> names;
    names.reserve(parts.size());
    for (const std::uint32_t part : parts) names.push_back(names_[part]);
    notes_.warn(
        "history: skipped the {} {}, whose liability and indemnity are the sums of those of {}; --keep-totals "
        "counts it",
        role_, in_quotes(names_[total]), join(names, 6));
    std::erase_if(records_, [&](const Record& record) { return record.*field_ == total; });
    std::erase(parts_, total);
  }

  // A total of one part cannot be told from that part.
  void warn_of_twins(std::vector<std::uint32_t> by_size) const {
    std::erase_if(by_size, [&](std::uint32_t name) { return !std::ranges::binary_search(parts_, name); });
    for (std::size_t i = 1; i < by_size.size(); ++i) {
      const YearProfile& own = profiles_[by_size[i]];
      if (own.values != profiles_[by_size[i - 1]].values || own.loss_years() < least_loss_years) continue;
      notes_.warn(
          "history: the {0}s {1} and {2} have the same figures in every year, and both were kept; if one repeats "
          "the other, leave it out with --where 'COLUMN!={3}'",
          role_, in_quotes(names_[by_size[i - 1]]), in_quotes(names_[by_size[i]]), names_[by_size[i]]);
      return;
    }
  }

  std::vector<Record>& records_;
  NameField field_;
  NameField other_field_;
  const std::vector<std::string>& names_;
  const char* role_;
  Notes& notes_;
  int first_year_ = 0;
  std::size_t years_ = 0;
  std::vector<YearProfile> profiles_;
  std::vector<std::uint32_t> parts_;  // The names that have liability and are not known as totals, in order.
};

}  // namespace

std::vector<bool> named_as_totals(const std::vector<std::string>& names) {
  std::vector<bool> totals;
  for (const std::string& name : names) {
    const std::string last = lower_case(name.substr(name.rfind('/') + 1));
    totals.push_back(is_total_label(last) || last.ends_with(" total") ||
                     header_is(last, {"all", "allcrops", "allcommodities", "allregions", "allstates", "allcounties",
                                      "allprovinces"}));
  }
  if (std::ranges::count(totals, false) == 0) totals.flip();
  return totals;
}

void remove_summing_records(std::vector<Record>& records, const std::vector<std::string>& regions,
                            const std::vector<std::string>& crops, Notes& notes) {
  constexpr std::size_t most_figures = 10'000'000;
  const auto [first, last] = std::ranges::minmax(records, {}, &Record::year);
  if ((regions.size() + crops.size()) * (last.year - first.year + 1) > most_figures) {
    notes.warn("history: has too many regions, crops and years to be searched for totals");
    return;
  }
  TotalFinder(records, &Record::region, &Record::crop, regions, "region", notes).remove_totals();
  TotalFinder(records, &Record::crop, &Record::region, crops, "crop", notes).remove_totals();
}

}  // namespace granary::history

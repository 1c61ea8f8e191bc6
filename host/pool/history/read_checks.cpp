#include "host/pool/history/read_checks.hpp"

#include <algorithm>
#include <cmath>
#include <span>

#include "host/base/core/words.hpp"

namespace granary::history {
namespace {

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

void check_rates(const std::vector<YearTotal>& years, Notes& notes) {
  YearTotal all;
  for (const YearTotal& year : years) {
    all.liability += year.liability;
    all.indemnity += year.indemnity;
    all.premium += year.premium;
  }
  for (const auto& [name, amount] : {std::pair{"indemnity", all.indemnity}, {"premium", all.premium}}) {
    const double rate = amount / all.liability;
    if (rate < least_loss_cost || rate > greatest_loss_cost)
      notes.warn(
          "history: the {} is {}% of the liability, which is implausibly {}; check that both are money in one unit. "
          "granary inspect shows how they were read, --column chooses others, and --column-unit sets a unit, as in "
          "'NAME=1000' or 'NAME=%'",
          name, format_number(100 * rate, 3), rate < least_loss_cost ? "small" : "large");
  }
}

// A new currency or multiplier moves the liability far more than a program grows in a year.
void check_steps(const std::vector<YearTotal>& years, Notes& notes) {
  constexpr double greatest_step = 50;
  std::vector<std::string> absent_years;
  for (std::size_t i = 1; i < years.size(); ++i) {
    for (int year = years[i - 1].year + 1; year < years[i].year; ++year) absent_years.push_back(std::to_string(year));
    const auto [low, high] = std::minmax(years[i - 1].liability, years[i].liability);
    if (low > 0 && high > greatest_step * low)
      notes.warn("history: the liability goes from {} in {} to {} in {}; check that the unit does not change there",
                 format_money(years[i - 1].liability), years[i - 1].year, format_money(years[i].liability),
                 years[i].year);
  }
  if (!absent_years.empty()) notes.warn("history: has no business in {}", join(absent_years, 8));
}

// Claims come in for a year or more after the season, and a download may catch the year's policies half entered.
void check_last_year(const std::vector<YearTotal>& years, Notes& notes) {
  constexpr std::size_t least_earlier_years = 5;
  if (years.size() <= least_earlier_years) return;
  const YearTotal& last = years.back();
  const YearTotal& before = years[years.size() - 2];
  std::vector<double> loss_costs;
  for (const YearTotal& year : std::span(years).first(years.size() - 1))
    if (year.liability > 0) loss_costs.push_back(year.loss_cost());
  if (loss_costs.empty()) return;
  std::ranges::sort(loss_costs);
  std::string sign;
  if (last.loss_cost() < loss_costs.front() && last.loss_cost() < 0.5 * loss_costs[loss_costs.size() / 2])
    sign = fmt::format("its loss cost is {}, and no earlier year's is below {}", format_percent(last.loss_cost()),
                       format_percent(loss_costs.front()));
  if (last.liability < 0.5 * before.liability)
    sign = fmt::format("its liability is {}, after {}", format_money(last.liability), format_money(before.liability));
  if (!sign.empty())
    notes.warn("history: {} may be unfinished: {}; --last-year {} leaves it out", last.year, sign, last.year - 1);
}

}  // namespace

std::vector<YearTotal> totals_by_year(const History& history) {
  std::vector<YearTotal> years(history.last_year - history.first_year + 1);
  for (const Record& record : history.records) {
    YearTotal& total = years[record.year - history.first_year];
    total.year = record.year;
    ++total.records;
    total.liability += record.liability;
    total.indemnity += record.indemnity;
    total.premium += record.premium;
  }
  std::erase_if(years, [](const YearTotal& total) { return total.records == 0; });
  return years;
}

void check_plausibility(const History& history, Notes& notes) {
  note_contents(history, notes);
  const std::vector<YearTotal> years = totals_by_year(history);
  check_rates(years, notes);
  check_steps(years, notes);
  check_last_year(years, notes);
}

}  // namespace granary::history

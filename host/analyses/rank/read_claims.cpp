#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "host/analyses/rank/locate.hpp"
#include "host/base/core/fail.hpp"
#include "host/base/core/invariant.hpp"
#include "host/base/core/words.hpp"
#include "host/base/tables/roles.hpp"
#include "host/base/tables/text.hpp"
#include "host/base/tables/tidy.hpp"

namespace granary::rank {
namespace {

void apply_years(Table& table, const Request& request, Notes& notes) {
  if (request.first_year == 0 && request.last_year == 9999) return;
  const Times times = read_times(table, request.columns, "");
  if (times.dates.empty()) reject("{}: --first-year and --last-year need a column of dates or years", table.source());
  const std::vector<int> years = table.years(times.columns[0]);
  std::vector<bool> kept;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const int year = times.dates[row] ? times.dates[row]->year : years[row];
    kept.push_back(year >= request.first_year && year <= request.last_year);
  }
  table.keep_rows(kept);
  if (table.rows() == 0) reject("{}: no row lies within --first-year and --last-year", table.source());
  notes.inform("{}: left out {} rows of other years", table.source(), format_count(kept.size() - table.rows()));
}

Places claim_places(const Table& table, const Request& request, Notes& notes) {
  if (request.places.empty()) return read_places(table, request.columns, "", !request.weather.empty());
  const Table places = read_table(request.places, notes, request.reading);
  const std::vector<std::size_t> key =
      table.key_columns({"place", {"fips", "place id", "location", "postcode", "zip", "village"}}, request.columns);
  std::vector<std::size_t> places_key = places.find_role({"places_key", {}}, request.columns);
  if (places_key.empty())
    for (const std::size_t column : key) places_key.push_back(places.column(table.names()[column]));
  return join_places(table, key, places, places_key, request.columns, "");
}

// Rows that cannot be used, by reason.
struct Omissions {
  std::vector<std::string> lines;
  double amount = 0;

  void add(const Claim& claim) {
    lines.push_back(std::to_string(claim.line));
    if (!std::isnan(claim.amount)) amount += claim.amount;
  }

  void note(const Table& table, const char* reason, Notes& notes) const {
    if (lines.empty()) return;
    notes.warn("{}: left out {} rows {}, worth {}, on lines {}", table.source(), format_count(lines.size()), reason,
               format_money(amount), join(lines, 3));
  }
};

std::uint32_t months_in(Period period) {
  switch (period) {
    case Period::year:
      return 12;
    case Period::quarter:
      return 3;
    case Period::month:
      return 1;
  }
  unreachable();
}

// Of the period that holds a month, which is counted from January of year 0.
std::string period_name(Period period, std::uint32_t month) {
  switch (period) {
    case Period::year:
      return std::to_string(month / 12);
    case Period::quarter:
      return fmt::format("{}-Q{}", month / 12, month % 12 / 3 + 1);
    case Period::month:
      return fmt::format("{}-{:02}", month / 12, month % 12 + 1);
  }
  unreachable();
}

// Each claim's `period` comes in as its month, counted from January of year 0, and leaves as the number of its period.
// Returns the periods' names.
std::vector<std::string> number_periods(std::vector<Claim>& claims, std::optional<Period> chosen, bool yearly,
                                        Notes& notes) {
  const auto [earliest, latest] = std::ranges::minmax(claims, {}, &Claim::period);
  if (yearly && chosen.value_or(Period::year) != Period::year) reject("--period: the claims have years, but no months");
  const std::uint32_t years_spanned = latest.period / 12 - earliest.period / 12 + 1;
  const Period period = chosen.value_or(yearly || years_spanned >= 3 ? Period::year : Period::month);
  if (!chosen && period == Period::month)
    notes.inform("the claims span fewer than three years, so the periods are months");
  const std::uint32_t months = months_in(period);
  for (Claim& claim : claims) claim.period = claim.period / months - earliest.period / months;
  std::vector<std::string> names;
  for (std::uint32_t month = earliest.period / months * months; month <= latest.period; month += months)
    names.push_back(period_name(period, month));
  return names;
}

// A merged claim has the place and date of its largest part. One with an empty key stays alone.
void merge_by_key(std::vector<Claim>& claims, const std::vector<std::uint32_t>& keys,
                  const std::vector<std::string>& names) {
  std::vector<std::uint32_t> order(claims.size());
  std::iota(order.begin(), order.end(), 0);
  const auto identity = [&](std::uint32_t i) {
    return std::tuple(keys[i], claims[i].crop, claims[i].period, claims[i].risk_class);
  };
  std::ranges::sort(order, {}, [&](std::uint32_t i) { return std::tuple(identity(i), -claims[i].amount, i); });
  std::vector<Claim> merged;
  for (std::size_t at = 0; at < order.size(); ++at) {
    const std::uint32_t i = order[at];
    const bool has_key = names[keys[i]].find_first_not_of('/') != std::string::npos;  // Slashes join a key's columns.
    if (has_key && at > 0 && identity(order[at - 1]) == identity(i))
      merged.back().amount += claims[i].amount;
    else
      merged.push_back(claims[i]);
  }
  std::ranges::sort(merged, {}, &Claim::line);
  claims = std::move(merged);
}

// The names that some claim uses: whole numbers first, by their length and digits, and then the others alphabetically.
// The claims are renumbered to match.
std::vector<std::string> sorted_names(const std::vector<std::string>& names, std::vector<Claim>& claims,
                                      std::uint32_t Claim::* field) {
  std::vector<bool> used(names.size());
  for (const Claim& claim : claims) used[claim.*field] = true;
  std::map<std::pair<std::size_t, std::string>, std::uint32_t> order;
  for (std::uint32_t i = 0; i < names.size(); ++i) {
    const std::size_t digits = std::ranges::all_of(names[i], is_digit) ? names[i].size() : SIZE_MAX;
    if (used[i]) order[{digits, name_key(names[i])}] = i;
  }
  std::vector<std::uint32_t> number(names.size());
  std::vector<std::string> sorted;
  for (const auto& [key, i] : order) {
    number[i] = sorted.size();
    sorted.push_back(names[i]);
  }
  for (Claim& claim : claims) claim.*field = number[claim.*field];
  return sorted;
}

Labels class_labels(const Table& table, const Request& request) {
  if (!request.weather.empty()) return {{}, std::vector<std::uint32_t>(table.rows())};
  const std::vector<std::size_t> columns =
      table.find_role({"class", {"risk class", "hazard class", "hazard zone", "zone"}}, request.columns);
  if (columns.empty())
    reject(
        "{}: nothing gives the risk classes; name a column with --column class=NAME, or station records with --weather "
        "FILE",
        table.source());
  return table.labels(columns);
}

}  // namespace

Claims read_claims(const Request& request, Notes& notes) {
  Role amount{"amount", roles::indemnity().synonyms, ColumnKind::amount};
  amount.synonyms.insert(amount.synonyms.begin(), {"indemnity", "claim"});
  Table table = read_tidy_table(request.claims, {{amount}, request.columns}, request.reading, notes);
  apply_years(table, request, notes);
  const std::size_t amount_column = table.role_column(amount, request.columns);
  table.check_amounts(amount_column);
  const std::vector<double> amounts = table.numbers(amount_column);
  const Labels crops = table.labels(table.key_columns(roles::crop(), request.columns));
  const Labels classes = class_labels(table, request);
  const Places places = claim_places(table, request, notes);
  const Times times = read_times(table, request.columns, "");
  if (times.by_year_of_loss)
    notes.inform("{}: dated the claims by their year of loss, where they have one; --column year=NAME chooses another",
                 table.source());
  if (times.dates.empty() && !request.weather.empty())
    reject("{}: no column holds the date; name one with --column date=NAME", table.source());
  const bool merging = !request.columns.names("key").empty();
  const Labels keys =
      merging ? table.labels(table.key_columns({"key", {}}, request.columns), Missing::allowed) : Labels{};

  Claims claims;
  std::vector<std::uint32_t> claim_keys;
  Omissions unpriced, undated, unplaced;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    if (std::abs(amounts[row]) > 1e18) table.reject(row, amount_column, "an amount cannot be above 1e18");
    Claim claim{.point = {absent, absent, absent},
                .amount = amounts[row],
                .crop = crops.index[row],
                .risk_class = classes.index[row],
                .line = static_cast<std::uint32_t>(table.line(row))};
    if (!places.lon.empty()) claim.point = {places.lon[row], places.lat[row], absent};
    if (!times.dates.empty() && times.dates[row]) {
      claim.point[2] = times.day(row);
      claim.period = 12 * times.dates[row]->year + times.dates[row]->month - 1;
    }
    if (std::isnan(claim.amount)) {
      unpriced.add(claim);
    } else if (!times.dates.empty() && !times.dates[row]) {
      undated.add(claim);
    } else if (!request.weather.empty() && std::isnan(claim.point[0] + claim.point[1])) {
      unplaced.add(claim);
    } else {
      claims.all.push_back(claim);
      if (merging) claim_keys.push_back(keys.index[row]);
    }
  }
  unpriced.note(table, "with no amount", notes);
  undated.note(table, "whose month or day is not a real one", notes);
  unplaced.note(table, "with no coordinates", notes);
  if (claims.all.empty()) reject("{}: no claim can be used", table.source());
  claims.rows = claims.all.size();
  claims.periods = times.dates.empty() ? std::vector<std::string>{"all"}
                                       : number_periods(claims.all, request.period, times.yearly, notes);
  if (merging) {
    merge_by_key(claims.all, claim_keys, keys.names);
    notes.inform("merged {} rows into {} claims by their key", format_count(claims.rows),
                 format_count(claims.all.size()));
  }
  claims.crops = sorted_names(crops.names, claims.all, &Claim::crop);
  if (request.weather.empty()) claims.classes = sorted_names(classes.names, claims.all, &Claim::risk_class);
  return claims;
}

}  // namespace granary::rank

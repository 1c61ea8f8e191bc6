#include "host/pool/history/read_columns.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "host/base/core/fail.hpp"
#include "host/base/core/numbers.hpp"
#include "host/base/core/words.hpp"
#include "host/base/tables/numerals.hpp"
#include "host/base/tables/roles.hpp"
#include "host/base/tables/text.hpp"
#include "host/pool/history/read_checks.hpp"

namespace granary::history {
namespace {

// The indemnity under any of its names, as an amount or a rate.
Role losses_role() {
  Role role = roles::indemnity();
  for (const Role& rate : {roles::loss_cost(), roles::loss_ratio()}) {
    role.synonyms.push_back(rate.name);
    role.synonyms.insert(role.synonyms.end(), rate.synonyms.begin(), rate.synonyms.end());
  }
  return role;
}

bool header_has(const Heading& heading, std::initializer_list<const char*> words) {
  std::string text = lower_case(heading.name);
  for (const std::string& part : heading.parts) text += " " + lower_case(part);
  return std::ranges::any_of(words, [&](const char* word) { return text.find(word) != std::string::npos; });
}

double sum_present(const std::vector<double>& values) {
  double sum = 0;
  for (const double value : values) sum += std::isnan(value) ? 0 : value;
  return sum;
}

class HistoryColumnReader {
 public:
  HistoryColumnReader(const Table& table, const ColumnChoices& choices, Notes& notes)
      : table_(table), choices_(choices), notes_(notes) {}

  HistoryColumns read() {
    const std::size_t year = table_.role_column(roles::year(), choices_);
    found_.liability_column = table_.role_column(roles::liability(), choices_);
    found_.indemnity_column = find_indemnity();
    const std::optional<std::size_t> premium = find_premium();
    for (const auto& [role, column] :
         {std::pair{"year", std::optional(year)}, {"liability", found_.liability_column}, {"premium", premium}})
      if (column == found_.indemnity_column) reject_shared_column(role);
    found_.years = table_.years(year);
    report("year", {year}, ColumnKind::key, "");
    found_.regions = read_names(roles::region());
    found_.crops = read_names(roles::crop());
    found_.liability = read_amounts("liability", found_.liability_column);
    found_.premium = premium ? read_money("premium", *premium, false) : std::vector(table_.rows(), absent);
    const bool of_premium = is_loss_ratio(found_.indemnity_column);
    if (of_premium && !premium)
      reject("{}: '{}' is a share of the premium, and no column holds that; name one with --column premium=NAME",
             table_.source(), table_.names()[found_.indemnity_column]);
    found_.indemnity = read_money("indemnity", found_.indemnity_column, of_premium);
    check_currencies();
    check_for_count();
    return std::move(found_);
  }

 private:
  [[nodiscard]] bool is_rate(std::size_t column) const { return table_.unit(column).kind == ColumnKind::rate; }
  [[nodiscard]] bool is_chosen(const std::string& role) const { return !choices_.names(role).empty(); }

  [[nodiscard]] bool is_loss_ratio(std::size_t column) const {
    const Heading& heading = table_.headings()[column];
    if (!is_rate(column) || header_has(heading, {"liab", "insured", "cost"})) return false;
    return header_has(heading, {"prem", "loss ratio", "loss_ratio"}) ||
           std::ranges::count(table_.candidates(roles::loss_ratio()), column) > 0;
  }

  [[nodiscard]] std::optional<std::size_t> first_rate(const Role& role) const {
    for (const std::size_t column : table_.candidates(role))
      if (is_rate(column)) return column;
    return {};
  }

  // An amount is exact, so it comes before a rate. A loss cost comes before a loss ratio, which needs a premium.
  [[nodiscard]] std::size_t find_indemnity() const {
    if (table_.find_role(roles::indemnity(), choices_).empty())
      for (const Role& role : {roles::loss_cost(), roles::indemnity(), roles::loss_ratio()})
        if (const std::optional<std::size_t> rate = first_rate(role)) return *rate;
    return table_.role_column(roles::indemnity(), choices_);
  }

  [[nodiscard]] std::optional<std::size_t> find_premium() const {
    Role role = roles::premium();
    if (!table_.find_role(role, choices_).empty()) return table_.role_column(role, choices_);
    if (is_loss_ratio(found_.indemnity_column)) role.synonyms.emplace_back("premium rate");
    return first_rate(role);
  }

  [[noreturn]] void reject_shared_column(const char* role) const {
    reject(
        "{}: '{}' cannot be both the {} and the indemnity; name another column for one of them. In a table with a "
        "column of measures and one of values, name the measure, as in --column indemnity=MEASURE",
        table_.source(), table_.names()[found_.indemnity_column], role);
  }

  void report(const std::string& role, const std::vector<std::size_t>& columns, ColumnKind kind, std::string unit) {
    std::string reason = "its header is a name for the " + role;
    if (kind == ColumnKind::rate) reason = fmt::format("no amount is named for the {}, and this is its rate", role);
    if (columns.size() == 1 && header_key(table_.names()[columns[0]]) == role) reason = "its header says so";
    if (is_chosen(role)) reason = "chosen with --column";
    found_.roles.push_back({role, join(table_.names(columns)), word_for(kind), std::move(unit), reason});
    found_.taken.insert(found_.taken.end(), columns.begin(), columns.end());
  }

  [[nodiscard]] bool repeats_years_across_sheets() const {
    const Labels sheets = table_.labels({table_.column("@sheet")});
    std::map<int, std::uint32_t> sheet_of_year;
    for (std::size_t row = 0; row < table_.rows(); ++row)
      if (sheet_of_year.try_emplace(found_.years[row], sheets.index[row]).first->second != sheets.index[row])
        return true;
    return false;
  }

  Labels read_names(const Role& role) {
    if (choices_.names(role.name) != "@none") {
      if (const std::vector<std::size_t> columns = table_.find_role(role, choices_); !columns.empty()) {
        report(role.name, columns, ColumnKind::key, "");
        return table_.labels(columns);
      }
      if (role.name == "region" && table_.find("@sheet") && !choices_.mentions("@sheet") &&
          repeats_years_across_sheets())
        reject(
            "{}: the sheets have the same years, and no column of regions; if each is a region, add --column "
            "region=@sheet, and if they are parts of one, --column region=@none",
            table_.source());
      found_.lacks_region |= role.name == "region";
      notes_.warn("{}: no column holds the {}, so all rows are taken as one; --column {}=NAME names one",
                  table_.source(), role.name, role.name);
    }
    return {{"all"}, std::vector<std::uint32_t>(table_.rows())};
  }

  std::vector<double> read_amounts(const std::string& role, std::size_t column) {
    const double scale = table_.scale_of_amounts(column);
    const std::string factor =
        scale == 1 ? "as written" : fmt::format("times {}", scale < 1 ? format_number(scale) : format_count(scale));
    report(role, {column}, ColumnKind::amount, std::string(trim(table_.unit(column).currency + " " + factor)));
    return table_.amounts(column);
  }

  std::vector<double> read_money(const std::string& role, std::size_t column, bool of_premium) {
    if (!is_rate(column)) return read_amounts(role, column);
    std::vector<double> values = table_.numbers(column);
    const std::optional<double> stated = table_.unit(column).scale;
    if (!stated) check_fractions(column, values, of_premium);
    const double scale = stated.value_or(1);
    const std::string unit = fmt::format("{} of the {}",
                                         scale == 1      ? "a fraction"
                                         : scale == 0.01 ? "a percentage"
                                                         : fmt::format("parts per {}", format_count(1 / scale)),
                                         of_premium ? "premium" : "liability");
    // "Loss (%)" does not say of what.
    const bool guessed = role == "indemnity" && !of_premium &&
                         !header_has(table_.headings()[column], {"liab", "insured", "cost", "lcr", "burn"});
    notes_.add({guessed,
                fmt::format("{}: took '{}' as {}, and multiplied it by that{}", table_.source(), table_.names()[column],
                            unit, guessed ? "; a share of the premium must be headed 'loss ratio'" : "")});
    report(role, {column}, ColumnKind::rate, unit);
    const std::vector<double>& base = of_premium ? found_.premium : found_.liability;
    for (std::size_t row = 0; row < values.size(); ++row) {
      values[row] *= scale * base[row];
      if (std::abs(values[row]) > 1e18) table_.reject(row, column, "this rate makes an amount above 1e18; correct it");
    }
    return values;
  }

  // A share of the liability is seldom above 1, and a loss ratio seldom above 10. In percent both often are.
  void check_fractions(std::size_t column, const std::vector<double>& values, bool of_premium) const {
    const double limit = of_premium ? 10 : 1;
    const std::size_t above = std::ranges::count_if(values, [&](double value) { return value > limit; });
    const std::size_t positive = std::ranges::count_if(values, [](double value) { return value > 0; });
    if (10 * above <= positive) return;
    reject(
        "{0}: '{1}' is a rate, but {2} of its {3} positive values are above {4}; say what they are with --column-unit "
        "'{1}=%' or '{1}=fraction', or for money with --column-unit '{1}=1' --column 'indemnity={1}'",
        table_.source(), table_.names()[column], format_count(above), format_count(positive), limit);
  }

  void check_currencies() const {
    const std::string liability = table_.unit(found_.liability_column).currency;
    const std::string indemnity = table_.unit(found_.indemnity_column).currency;
    if (!liability.empty() && !indemnity.empty() && liability != indemnity)
      notes_.warn(
          "{}: the liability is in {} and the indemnity in {}, and neither was converted; --column-unit "
          "'{}=RATE' converts the indemnity",
          table_.source(), liability, indemnity, table_.names()[found_.indemnity_column]);
  }

  // "Claims" that are whole, and too small to be money, are asked about where another column could be the money.
  void check_for_count() const {
    const std::size_t column = found_.indemnity_column;
    const double liability = sum_present(found_.liability);
    if (is_chosen("indemnity") || table_.unit(column).kind ||
        sum_present(found_.indemnity) >= least_loss_cost * liability ||
        !header_has(table_.headings()[column], {"claims", "losses", "payouts"}) ||
        std::ranges::any_of(found_.indemnity, [](double value) { return value > std::floor(value); }))
      return;
    const std::optional<std::size_t> rate = first_rate(losses_role());
    for (const std::size_t other : table_.free_columns(found_.taken).numeric) {
      double sum = 0;
      for (std::size_t row = 0; row < table_.rows(); ++row)
        sum += parse_number(table_.cell(row, other), '.').value_or(Numeral{}).value;
      const double loss_cost = sum * table_.scale_of_amounts(other) / liability;
      const bool could_be_money = table_.unit(other).kind != ColumnKind::count && loss_cost >= least_loss_cost &&
                                  loss_cost <= greatest_loss_cost;
      if (other == rate || could_be_money)
        reject(
            "{0}: '{1}' holds whole numbers that are too small for the liability, so it seems to be a count, and '{2}' "
            "could be the indemnity; choose with --column 'indemnity={2}' or --column 'indemnity={1}'",
            table_.source(), table_.names()[column], table_.names()[other]);
    }
  }

  const Table& table_;
  const ColumnChoices& choices_;
  Notes& notes_;
  HistoryColumns found_;
};

}  // namespace

TableNeeds history_needs(const ReadOptions& options) {
  return {{roles::liability(), losses_role()},
          {options.columns, {"year", "region", "crop", "liability", "indemnity", "premium", "development"}}};
}

bool looks_like_history(const Table& table) {
  return !table.candidates(roles::liability()).empty() && !table.candidates(losses_role()).empty();
}

HistoryColumns read_history_columns(const Table& table, const ColumnChoices& choices, Notes& notes) {
  return HistoryColumnReader(table, choices, notes).read();
}

}  // namespace granary::history

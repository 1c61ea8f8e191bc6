#pragma once

#include <compare>
#include <optional>
#include <string>
#include <string_view>

namespace granary {

/// A day of the Gregorian calendar.
struct Date {
  int year = 1970;
  int month = 1;
  int day = 1;

  /// Days since 1970-01-01.
  [[nodiscard]] int days() const;
  static Date from_days(int days);
  /// 2013-07-31
  [[nodiscard]] std::string iso() const;
  auto operator<=>(const Date&) const = default;
};

enum class DateOrder { day_first, month_first };

/// Reads 2013-07-31, 20130731, 31.07.2013, 7/31/13, 31 Jul 2013, July 31st, 2013, 2013-07, Jul-2013, 2013Q3 and 2013,
/// with any time of day after them. `order` settles 01/02/2013 alone. Two-digit years lie in 1950 to 2049.
std::optional<Date> parse_date(std::string_view text, DateOrder order);

/// Reads 2013, 2013.0, FY2013, and seasons such as 2013/14 and 2013-2014, which count as their first year.
std::optional<int> parse_year(std::string_view text);

/// A year and the other words of its cell or header.
struct YearInText {
  int year = 0;
  std::string rest;  ///< Without the punctuation that joined it to the year.
};

/// Finds the one year or season, from 1800 to 2199, in 2019*, 2019 (p), Kharif 2019, liability_2019, FY08 and 08/09.
std::optional<YearInText> find_year(std::string_view text);

/// Reads 7, 07, Jul and July.
std::optional<int> parse_month(std::string_view text);

}  // namespace granary

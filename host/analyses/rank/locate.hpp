#pragma once

#include "host/analyses/rank/inputs.hpp"

/// Where and when the rows of a table are. Claims and weather share these; `prefix` starts the names of the roles.
namespace granary::rank {

struct Times {
  /// Empty if the table has no times. A row has no date where its month or day is not a real one.
  std::vector<std::optional<Date>> dates;
  std::vector<std::size_t> columns;
  bool monthly = false;          ///< Every date is the first of a month.
  bool yearly = false;           ///< Every date is the first of January.
  bool by_year_of_loss = false;  ///< A column of the year of loss gave the years, wherever it has one.

  /// Days since 1970, at the middle of a month or year.
  [[nodiscard]] double day(std::size_t row) const {
    constexpr int half_year = 182;
    constexpr int half_month = 14;
    if (yearly) return dates[row]->days() + half_year;
    return dates[row]->days() + (monthly ? half_month : 0);
  }
};

/// From a column of dates, or from columns of years, months and days.
Times read_times(const Table& table, const ColumnChoices& choices, const std::string& prefix);

struct Places {
  std::vector<double> lon, lat;  ///< Empty if the table has no coordinates; absent for a row that has none.
  std::vector<std::size_t> columns;
};

Places read_places(const Table& table, const ColumnChoices& choices, const std::string& prefix, bool required);

/// The coordinates that a second table gives for each row's key. Keys match regardless of case and leading zeros.
Places join_places(const Table& table, const std::vector<std::size_t>& key, const Table& places,
                   const std::vector<std::size_t>& places_key, const ColumnChoices& choices, const std::string& prefix);

}  // namespace granary::rank

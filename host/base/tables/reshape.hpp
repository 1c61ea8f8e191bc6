#pragma once

#include "host/base/tables/table.hpp"

/// Turns wide and long tables into tidy ones, which have a row for each observation and a column for each measure.
namespace granary {

/// The columns whose headers hold a year, if there are three years or more and no other column gives the time.
std::vector<std::size_t> years_across(const Table& table);

/// A row for each row and year. The words beside the years, as in "Liability 2019", name the columns of values; where
/// there are none, that column is "value".
Table stack_years(const Table& table, const std::vector<std::size_t>& year_columns, Notes& notes);

/// The column that is named like one of values, or else the only column of numbers that is not `taken` or a time.
std::optional<std::size_t> find_value_column(const Table& table, const std::vector<std::size_t>& taken = {});

/// Whether the header is "measure", "variable", "element" or the like.
bool names_measures(std::string_view header);

/// A column for each name in the column of measures, filled from the column of values.
Table spread_measures(const Table& table, std::size_t measure_column, std::size_t value_column, Notes& notes);

/// The most measures that one table is spread over.
inline constexpr std::size_t max_measures = 500;

}  // namespace granary

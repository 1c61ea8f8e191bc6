#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "granary/reading.hpp"
#include "host/base/core/notes.hpp"
#include "host/base/tables/dates.hpp"
#include "host/base/tables/grid.hpp"
#include "host/base/tables/headings.hpp"
#include "host/base/tables/missing.hpp"
#include "host/base/tables/table_layout.hpp"

namespace granary {

/// Whether a column may have empty cells (or NA, null, #N/A and the like). They are read as absent.
enum class Missing { allowed, refused };

/// A column of names. Those that differ only in case or spacing are one, spelt as they first appear.
struct Labels {
  std::vector<std::string> names;    ///< In order of appearance. An empty cell gives an empty name.
  std::vector<std::uint32_t> index;  ///< Of each row's name.
};

/// The rows under a header, without title, blank and total rows. Every fault throws an InputError that gives the file,
/// line, column and cause. The Notes must outlive the table.
class Table {
 public:
  /// Finds the header. If the first row looks like the others it is taken as data, unless a header is `expected`.
  Table(Grid grid, Notes& notes, ReadingOptions reading = {}, bool expected = false);
  /// For a layout that has no header: every row is data.
  Table(Grid grid, const std::vector<std::string>& names, Notes& notes, ReadingOptions reading = {});

  [[nodiscard]] const std::string& source() const { return grid_.source; }
  /// The headers. A file with none has "1", "2", ...
  [[nodiscard]] const std::vector<std::string>& names() const { return names_; }
  [[nodiscard]] std::vector<std::string> names(const std::vector<std::size_t>& columns) const;
  [[nodiscard]] const std::vector<Heading>& headings() const { return layout_.headings; }
  [[nodiscard]] bool has_header() const { return layout_.has_header; }
  [[nodiscard]] const ReadingOptions& reading() const { return reading_; }
  [[nodiscard]] std::size_t rows() const { return layout_.rows.size(); }
  /// Without padding.
  [[nodiscard]] std::string_view cell(std::size_t row, std::size_t column) const {
    return grid_.cell(layout_.rows[row], column);
  }
  /// The cell, or the label above it where the column's labels are written only once.
  [[nodiscard]] std::string_view label(std::size_t row, std::size_t column) const;
  [[nodiscard]] std::size_t line(std::size_t row) const { return grid_.line(layout_.rows[row]); }
  /// Throws "file:line: column 3 (name): problem", with the cell's place in the file however the table was reshaped.
  [[noreturn]] void reject(std::size_t row, std::size_t column, const std::string& problem) const;

  /// Leaves out the rows that are not marked.
  void keep_rows(const std::vector<bool>& kept);

  /// The columns that the name fits, by header or else by position from 1.
  [[nodiscard]] std::vector<std::size_t> matches(const std::string& name) const;
  /// The one column that the name fits, if there is one.
  [[nodiscard]] std::optional<std::size_t> find(const std::string& name) const;
  /// As find(), but a name that is not there is an error that offers the nearest.
  [[nodiscard]] std::size_t column(const std::string& name) const;
  /// The columns chosen for a role, or else the one that its synonyms match; none if there is no match. The match for
  /// an amount is never a rate or a count.
  [[nodiscard]] std::vector<std::size_t> find_role(const Role& role, const ColumnChoices& choices = {}) const;
  /// As find_role(), but there must be a match. Several columns make a compound key.
  [[nodiscard]] std::vector<std::size_t> key_columns(const Role& role, const ColumnChoices& choices = {}) const;
  /// As find_role(), but there must be exactly one column.
  [[nodiscard]] std::size_t role_column(const Role& role, const ColumnChoices& choices = {}) const;
  /// The columns whose headers match the role, of whatever kind, the likeliest first.
  [[nodiscard]] std::vector<std::size_t> candidates(const Role& role) const;

  /// Whether most of the column's filled cells are numbers.
  [[nodiscard]] bool is_numeric(std::size_t column) const;
  struct FreeColumns {
    std::vector<std::size_t> numeric;
    std::vector<std::size_t> other;
  };
  /// The columns that are not `taken`, divided by is_numeric(). A data frame's row numbers are in neither.
  [[nodiscard]] FreeColumns free_columns(const std::vector<std::size_t>& taken = {}) const;

  /// What the user, the header and the cells say of the column's unit. The scale applies to what numbers() gives.
  [[nodiscard]] Unit unit(std::size_t column) const;
  /// Finite numbers, as written but for 12%, which is 0.12. The decimal mark is settled for the column as a whole.
  [[nodiscard]] std::vector<double> numbers(std::size_t column, Missing missing = Missing::allowed,
                                            Codes codes = Codes::large_negative) const;
  /// Numbers among which any run of nines may mark a gap.
  [[nodiscard]] std::vector<double> measurements(std::size_t column) const {
    return numbers(column, Missing::allowed, Codes::all);
  }
  /// As find_missing_codes(), unless the user has said that there are none.
  [[nodiscard]] std::vector<double> missing_codes(const std::vector<double>& values, Codes codes) const;
  /// Throws InputError if the column is a rate, and warns if it is a count.
  void check_amounts(std::size_t column) const;
  /// Money, multiplied by what its header states, or else the table's title or a column of units.
  [[nodiscard]] std::vector<double> amounts(std::size_t column) const;
  /// The multiplier that amounts() applies.
  [[nodiscard]] double scale_of_amounts(std::size_t column) const;
  /// Latitudes or longitudes, which may have minutes and seconds.
  [[nodiscard]] std::vector<double> degrees(std::size_t column, Missing missing = Missing::allowed) const;

  /// Years, seasons (2013/14 is 2013) or the years of dates. None may be missing.
  [[nodiscard]] std::vector<int> years(std::size_t column) const;
  /// Days, months, quarters or years, each as its first day. None may be missing.
  [[nodiscard]] std::vector<Date> dates(std::size_t column) const;
  /// The cells of one column, or of several joined by "/". Where none may be missing, those written once are filled
  /// down.
  [[nodiscard]] Labels labels(const std::vector<std::size_t>& columns, Missing missing = Missing::refused) const;

 private:
  friend class TableBuilder;
  friend class DecimalMarkFinder;

  // Where a cell of a reshaped table stood: its line, and which of `places_`.
  struct Origin {
    std::uint32_t line = 0;
    std::uint32_t place = 0;
  };
  struct Place {
    std::string source;
    std::string column;  // "column 3 (name)"
  };

  Table(Grid grid, TableLayout layout, Notes& notes, ReadingOptions reading);
  void index_headings();
  [[nodiscard]] CellType type(std::size_t row, std::size_t column) const {
    return grid_.type(layout_.rows[row], column);
  }
  [[nodiscard]] Place own_place(std::size_t column) const;
  [[nodiscard]] Origin origin(std::size_t row, std::size_t column) const;
  [[nodiscard]] bool is_gap(std::string_view text) const;
  void remove_codes(std::size_t column, std::vector<double>& values, Missing missing, Codes codes) const;
  [[nodiscard]] std::vector<std::size_t> best_matches(const Role& role, bool loosely) const;
  [[nodiscard]] DateOrder date_order(std::size_t column) const;
  [[nodiscard]] std::string listed_names() const;

  Grid grid_;
  Notes* notes_;
  ReadingOptions reading_;
  TableLayout layout_;
  std::vector<std::string> names_;
  HeadingIndex index_;
  std::vector<Origin> origins_;  // By the grid's rows; empty unless the table was reshaped.
  std::vector<Place> places_;
  mutable std::vector<bool> filling_noted_;
};

/// Reads delimited text or a workbook, compressed or not, and notes what it read and skipped. There must be one table,
/// with at least one row. "book.xlsx#Sheet" and "all.zip#member.csv" choose among several. The table keeps its shape
/// and all its rows, whatever `reading.where` says: read_tidy_table() is for a command's main table.
Table read_table(const Data& data, Notes& notes, const ReadingOptions& reading = {});

/// The choices that apply to a table, where two tables share a role: a name for it that only the other has is left out.
ColumnChoices choices_for(const Table& table, const Table& other, const std::string& role,
                          const ColumnChoices& choices);

/// The year in a cell that holds a year or a season, perhaps with a mark or a word: 2019*, Kharif 2019. Not a date's.
std::optional<int> year_in_cell(std::string_view text);

}  // namespace granary

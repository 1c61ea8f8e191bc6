#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "host/base/core/notes.hpp"
#include "host/base/tables/dates.hpp"
#include "host/base/tables/grid.hpp"

namespace granary {

/// What a column is for, and the headers that it goes by, the likeliest first. The role's name counts as the first.
/// Headers match regardless of case, spacing, punctuation and a unit in brackets.
struct Role {
  std::string name;
  std::vector<std::string> synonyms;
};

/// The words given to --column, each ROLE=NAME[,NAME].
class ColumnChoices {
 public:
  ColumnChoices() = default;
  /// Throws InputError for a word of another form, or a role that is not among `roles`.
  ColumnChoices(const std::vector<std::string>& words, const std::vector<std::string>& roles);
  /// What follows "role=", or nothing.
  [[nodiscard]] std::string names(const std::string& role) const;

 private:
  std::vector<std::pair<std::string, std::string>> chosen_;
};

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
  Table(Grid grid, Notes& notes, bool expected = false);
  /// For a layout that has no header: every row is data.
  Table(Grid grid, std::vector<std::string> names, Notes& notes);

  [[nodiscard]] const std::string& source() const { return grid_.source; }
  /// The headers. A file with none has "1", "2", ...
  [[nodiscard]] const std::vector<std::string>& names() const { return names_; }
  [[nodiscard]] std::vector<std::string> names(const std::vector<std::size_t>& columns) const;
  [[nodiscard]] bool has_header() const { return has_header_; }
  [[nodiscard]] std::size_t rows() const { return rows_.size(); }
  /// Without padding.
  [[nodiscard]] std::string_view cell(std::size_t row, std::size_t column) const {
    return grid_.cell(rows_[row], column);
  }
  [[nodiscard]] std::size_t line(std::size_t row) const { return grid_.line(rows_[row]); }
  /// Throws "file:line: column 3 (name): problem".
  [[noreturn]] void reject(std::size_t row, std::size_t column, const std::string& problem) const;

  /// Leaves out the rows that are not marked.
  void keep_rows(const std::vector<bool>& kept);

  /// The column with that header, or else at that position from 1.
  [[nodiscard]] std::optional<std::size_t> find(const std::string& name) const;
  /// As find(), but a name that is not there is an error that offers the nearest.
  [[nodiscard]] std::size_t column(const std::string& name) const;
  /// The columns chosen for a role, or else the one that its synonyms match; none if there is no match.
  [[nodiscard]] std::vector<std::size_t> find_role(const Role& role, const ColumnChoices& choices = {}) const;
  /// As find_role(), but there must be a match. Several columns make a compound key.
  [[nodiscard]] std::vector<std::size_t> key_columns(const Role& role, const ColumnChoices& choices = {}) const;
  /// As find_role(), but there must be exactly one column.
  [[nodiscard]] std::size_t role_column(const Role& role, const ColumnChoices& choices = {}) const;

  /// Whether most of the column's filled cells are numbers.
  [[nodiscard]] bool is_numeric(std::size_t column) const;
  struct FreeColumns {
    std::vector<std::size_t> numeric;
    std::vector<std::size_t> other;
  };
  /// The columns that are not `taken`, divided by is_numeric().
  [[nodiscard]] FreeColumns free_columns(const std::vector<std::size_t>& taken = {}) const;
  /// Finite numbers. Percentages become fractions. The decimal mark is settled for the column as a whole.
  [[nodiscard]] std::vector<double> numbers(std::size_t column, Missing missing = Missing::allowed) const;
  /// Years, seasons (2013/14 is 2013) or the years of dates. None may be missing.
  [[nodiscard]] std::vector<int> years(std::size_t column) const;
  /// Days, months, quarters or years, each as its first day. None may be missing.
  [[nodiscard]] std::vector<Date> dates(std::size_t column) const;
  /// The cells of one column, or of several joined by "/".
  [[nodiscard]] Labels labels(const std::vector<std::size_t>& columns, Missing missing = Missing::refused) const;

 private:
  [[nodiscard]] std::vector<std::size_t> matches(const std::string& name) const;
  [[nodiscard]] char decimal_mark(std::size_t column) const;
  [[nodiscard]] DateOrder date_order(std::size_t column) const;
  [[nodiscard]] std::string listed_names() const;

  Grid grid_;
  Notes* notes_;
  std::vector<std::string> names_;
  std::vector<std::uint32_t> rows_;
  bool has_header_ = true;
};

/// Reads delimited text or a workbook, compressed or not, and notes what it read and skipped. There must be one table,
/// with at least one row. "book.xlsx#Sheet" and "all.zip#member.csv" choose among several.
Table read_table(const Data& data, Notes& notes);

/// A name in lower case with single spaces. Names are the same when their keys are.
std::string name_key(std::string_view name);

/// A header's letters and digits in lower case, without a unit in brackets.
std::string header_key(std::string_view header);

}  // namespace granary

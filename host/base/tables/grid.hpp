#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "granary/data.hpp"
#include "host/base/core/notes.hpp"

namespace granary {

/// How a cell was stored. All cells of a text file are text. A stored number always has a decimal point.
enum class CellType : std::uint8_t { text, number, percentage, uncalculated_formula };

/// The cells of a text file or a worksheet, before anything is made of them. Blank rows are left out.
class Grid {
 public:
  std::string source;  ///< The name for messages.
  std::string file;    ///< The name of the file or the archive's member, without folders and extensions.
  std::string sheet;   ///< Empty for text.
  char delimiter = 0;  ///< 0 for a worksheet.

  /// Cells of one row that a worksheet has merged. The first holds the text.
  struct Span {
    std::size_t line = 0;
    std::size_t first_column = 0;
    std::size_t last_column = 0;
  };
  std::vector<Span> spans;
  /// By row: the place and nature of a fault in its quotes. It is harmless in a title or a footnote.
  std::map<std::size_t, std::string> quote_faults;
  std::size_t rows_opening_with_quote = 0;

  [[nodiscard]] std::size_t rows() const { return lines_.size(); }
  [[nodiscard]] std::size_t width(std::size_t row) const { return first_cell_[row + 1] - first_cell_[row]; }
  [[nodiscard]] std::size_t line(std::size_t row) const { return lines_[row]; }
  /// Empty past the end of the row.
  [[nodiscard]] std::string_view cell(std::size_t row, std::size_t column) const {
    if (column >= width(row)) return {};
    const std::size_t at = first_cell_[row] + column;
    return {text_.data() + starts_[at], starts_[at + 1] - starts_[at]};
  }
  [[nodiscard]] CellType type(std::size_t row, std::size_t column) const {
    const std::size_t at = first_cell_[row] + column;
    return at < types_.size() && column < width(row) ? types_[at] : CellType::text;
  }
  /// Throws InputError if the row has a fault in its quotes.
  void check_quotes(std::size_t row) const;

  void reserve(std::size_t bytes) { text_.reserve(bytes); }
  /// Adds a cell, without its padding, to the row in hand.
  void add_cell(std::string_view text, CellType type = CellType::text);
  void end_row(std::size_t line);

 private:
  std::string text_;
  std::vector<std::uint32_t> starts_{0};
  std::vector<CellType> types_;  // Ends at the last cell that is not text.
  std::vector<std::uint32_t> first_cell_{0};
  std::vector<std::uint32_t> lines_;
};

/// Splits UTF-8 text at commas, semicolons, tabs, pipes or spaces, whichever it is written with.
Grid parse_delimited(std::string_view text, const std::string& source, Notes& notes);

/// NOAA's list of GHCN stations, whose fields have fixed widths, under a header. Nothing for any other text.
std::optional<Grid> parse_ghcn_stations(std::string_view text, const std::string& source);

struct GridOptions {
  std::string encoding;     ///< As in ReadingOptions.
  bool all_sheets = false;  ///< Takes every sheet that holds a table, as the part "*" does.
};

/// The grids in a file's bytes: one for text, and one for each member of an archive or sheet taken from a workbook. A
/// `part` that is not empty names the member or sheet to take.
std::vector<Grid> parse_grids(std::string bytes, const std::string& source, const std::string& part, Notes& notes,
                              const GridOptions& options = {});

/// At least one grid. "FILE#PART" names a part, unless a file has that very name.
std::vector<Grid> read_grids(const Data& data, Notes& notes, const GridOptions& options = {});

/// As read_grids(), where there must be just one.
Grid read_grid(const Data& data, Notes& notes, const GridOptions& options = {});

}  // namespace granary

#include <algorithm>
#include <map>

#include "host/base/core/fail.hpp"
#include "host/base/tables/csv.hpp"
#include "host/base/tables/grid.hpp"
#include "host/base/tables/numerals.hpp"
#include "host/base/tables/text.hpp"

namespace granary {
namespace {

// RFC 4180, with padding allowed around quotes. A quote within an unquoted cell is an ordinary character.
class Splitter {
 public:
  Splitter(std::string_view text, char delimiter, Grid& grid) : text_(text), delimiter_(delimiter), grid_(grid) {}

  // Stops at a fault, which it returns.
  std::string split(std::size_t most_rows) {
    while (at_ < text_.size() && grid_.rows() < most_rows) {
      const std::size_t first_line = line_;
      for (std::size_t column = 1;; ++column) {
        const std::size_t line = line_;
        if (const char* fault = read_cell()) return fmt::format("{}: column {}: {}", line, column, fault);
        if (delimiter_ == ' ') skip_padding();
        if (at_ >= text_.size() || text_[at_] == '\n') break;
        at_ += delimiter_ != ' ';
      }
      grid_.end_row(first_line);
      ++at_;
      ++line_;
    }
    return {};
  }

 private:
  [[nodiscard]] bool at_cell_end() const {
    return at_ >= text_.size() || text_[at_] == delimiter_ || text_[at_] == '\n';
  }

  void skip_padding() {
    while (at_ < text_.size() && (text_[at_] == ' ' || (text_[at_] == '\t' && delimiter_ != '\t'))) ++at_;
  }

  void add(std::string_view cell) {
    if (cell.starts_with('\'') && needs_apostrophe(cell.substr(1))) cell.remove_prefix(1);
    grid_.add_cell(cell);
  }

  const char* read_cell() {
    skip_padding();
    if (at_ < text_.size() && text_[at_] == '"') return read_quoted();
    const std::size_t start = at_;
    while (!at_cell_end()) ++at_;
    const std::string_view cell = text_.substr(start, at_ - start);
    const bool pinned = cell.size() > 2 && cell.starts_with("=\"") && cell.ends_with('"');  // ="007" keeps its zeros.
    add(pinned ? cell.substr(2, cell.size() - 3) : cell);
    return nullptr;
  }

  const char* read_quoted() {
    unquoted_.clear();
    for (;; unquoted_ += '"') {
      const std::size_t close = text_.find('"', ++at_);
      if (close == std::string::npos) return "the quote that opens this cell is never closed";
      unquoted_ += text_.substr(at_, close - at_);
      at_ = close + 1;
      if (at_ == text_.size() || text_[at_] != '"') break;
    }
    line_ += std::ranges::count(unquoted_, '\n');
    if (!at_cell_end()) skip_padding();
    if (!at_cell_end()) return "text follows the closing quote; a quote within quotes is written twice";
    add(unquoted_);
    return nullptr;
  }

  std::string_view text_;
  char delimiter_;
  Grid& grid_;
  std::size_t at_ = 0;
  std::size_t line_ = 1;
  std::string unquoted_;
};

Grid sample_of(std::string_view text, char delimiter) {
  Grid sample;
  Splitter(text.substr(0, 1 << 22), delimiter, sample).split(100);
  return sample;
}

// The rows that the delimiter splits count once, and those of the commonest width once more.
std::size_t delimiter_score(const Grid& sample) {
  std::map<std::size_t, std::size_t> rows_of_width;
  std::size_t split_rows = 0;
  std::size_t commonest = 0;
  for (std::size_t row = 0; row < sample.rows(); ++row) {
    if (sample.width(row) < 2) continue;
    ++split_rows;
    commonest = std::max(commonest, ++rows_of_width[sample.width(row)]);
  }
  return 4 * split_rows < sample.rows() ? 0 : 4 * split_rows + commonest;
}

// One column under a one-word header may hold 1,5 or 1 234 without quotes.
bool is_one_column_of_numbers(const Grid& lines) {
  std::size_t row = 0;
  while (row < lines.rows() && !is_number(lines.cell(row, 0))) ++row;
  if (row == 0 || row == lines.rows() || lines.cell(row - 1, 0).find_first_of(",;|\t") != std::string::npos)
    return false;
  for (; row < lines.rows(); ++row)
    if (!is_number(lines.cell(row, 0)) && !is_missing(lines.cell(row, 0))) return false;
  return true;
}

bool is_split_by_spaces(std::string_view text) {
  const Grid sample = sample_of(text, ' ');
  if (sample.rows() < 2) return false;
  const std::size_t last = sample.rows() - 1;
  for (std::size_t row = sample.rows() / 4; row < last; ++row)
    if (sample.width(row) != sample.width(last)) return false;
  return sample.width(last) > 1 && is_number(sample.cell(last, sample.width(last) - 1));
}

// A line feed stands for no delimiter. Commas come last, and lose ties, since numbers and names also hold them.
char find_delimiter(std::string_view text) {
  char best = '\n';
  std::size_t best_score = 0;
  for (const char candidate : {'\t', '|', ';', ','}) {
    const std::size_t score = delimiter_score(sample_of(text, candidate));
    if (score > best_score) best = candidate, best_score = score;
  }
  if (best != '\n' && best != ',') return best;
  if (is_one_column_of_numbers(sample_of(text, '\n'))) return '\n';
  return best == '\n' && is_split_by_spaces(text) ? ' ' : best;
}

}  // namespace

Grid parse_delimited(std::string_view text, const std::string& source) {
  Grid grid;
  grid.source = source;
  const bool declared = text.size() > 5 && lower_case(text.substr(0, 4)) == "sep=" && text[5] == '\n';  // By Excel.
  grid.delimiter = declared ? text[4] : find_delimiter(text);
  grid.reserve(text.size());
  const std::string fault = Splitter(text.substr(declared ? 5 : 0), grid.delimiter, grid).split(std::string::npos);
  if (!fault.empty()) reject("{}:{}", source, fault);
  return grid;
}

}  // namespace granary

#include <algorithm>
#include <map>

#include "host/base/core/words.hpp"
#include "host/base/tables/csv.hpp"
#include "host/base/tables/grid.hpp"
#include "host/base/tables/missing.hpp"
#include "host/base/tables/numerals.hpp"
#include "host/base/tables/text.hpp"

namespace granary {
namespace {

// RFC 4180, with padding allowed around quotes. A quote within an unquoted cell is an ordinary character. A cell whose
// quotes are faulty is read as if it had none, and the fault is kept in the grid. Those who write pipes seldom quote,
// so there a quote without its partner is a slip in a name, and is dropped.
class Splitter {
 public:
  Splitter(std::string_view text, char delimiter, Grid& grid)
      : text_(text),
        delimiter_(delimiter),
        drops_stray_quotes_(delimiter == '|' && text.find('"') != std::string::npos),
        grid_(grid) {}

  void split(std::size_t most_rows, bool stops_at_fault = false) {
    while (at_ < text_.size() && grid_.rows() < most_rows) {
      const std::size_t first_line = line_;
      grid_.rows_opening_with_quote += text_[at_] == '"';
      for (std::size_t column = 1;; ++column) {
        if (const char* fault = read_cell())
          grid_.quote_faults.try_emplace(grid_.rows(), fmt::format("{}: column {}: {}", line_, column, fault));
        if (stops_at_fault && (!grid_.quote_faults.empty() || !stray_quote_lines_.empty())) return;
        if (delimiter_ == ' ') skip_padding();
        if (at_ >= text_.size() || text_[at_] == '\n') break;
        at_ += delimiter_ != ' ';
      }
      grid_.end_row(first_line);
      ++at_;
      ++line_;
    }
  }

  [[nodiscard]] const std::vector<std::string>& stray_quote_lines() const { return stray_quote_lines_; }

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

  // Returns the fault, if there is one.
  const char* read_cell() {
    skip_padding();
    const std::size_t start = at_;
    const char* fault = nullptr;
    if (at_ < text_.size() && text_[at_] == '"') {
      fault = read_quoted();
      if (fault == nullptr) return nullptr;
    }
    std::size_t end = start;
    while (end < text_.size() && text_[end] != delimiter_ && text_[end] != '\n') ++end;
    at_ = end;
    const std::string_view cell = text_.substr(start, end - start);
    if (drops_stray_quotes_ && (fault != nullptr || std::ranges::count(cell, '"') == 1)) {
      unquoted_ = cell;
      std::erase(unquoted_, '"');
      add(unquoted_);
      stray_quote_lines_.push_back(std::to_string(line_));
      return nullptr;
    }
    const bool pinned = cell.size() > 2 && cell.starts_with("=\"") && cell.ends_with('"');  // ="007" keeps its zeros.
    add(pinned ? cell.substr(2, cell.size() - 3) : cell);
    return fault;
  }

  const char* read_quoted() {
    constexpr const char* never_closed = "the quote that opens this cell is never closed; close it, or remove it";
    const std::size_t start = at_ + 1;
    std::size_t line_ends = 0;
    bool has_doubled_quotes = false;
    std::size_t close = start;
    for (;; close += 2) {
      for (; close < text_.size() && text_[close] != '"'; ++close) line_ends += text_[close] == '\n';
      if (close >= text_.size()) return never_closed;
      if (close + 1 == text_.size() || text_[close + 1] != '"') break;
      has_doubled_quotes = true;
    }
    const std::string_view cell = text_.substr(start, close - start);
    at_ = close + 1;
    if (drops_stray_quotes_ && line_ends > 0 && cell.find('|') != std::string::npos) return never_closed;
    if (!at_cell_end()) skip_padding();
    if (!at_cell_end()) return "text follows the closing quote; a quote within quotes is written twice";
    line_ += line_ends;
    add(has_doubled_quotes ? with_single_quotes(cell) : cell);
    return nullptr;
  }

  std::string_view with_single_quotes(std::string_view cell) {
    unquoted_.clear();
    for (std::size_t at = 0; at < cell.size(); at += cell[at] == '"' ? 2 : 1) unquoted_ += cell[at];
    return unquoted_;
  }

  std::string_view text_;
  char delimiter_;
  bool drops_stray_quotes_;
  Grid& grid_;
  std::size_t at_ = 0;
  std::size_t line_ = 1;
  std::string unquoted_;
  std::vector<std::string> stray_quote_lines_;
};

Grid sample_of(std::string_view text, char delimiter, bool stops_at_fault = true) {
  constexpr std::size_t most_bytes = 4 << 20;
  constexpr std::size_t most_rows = 100;
  Grid sample;
  Splitter(text.substr(0, most_bytes), delimiter, sample).split(most_rows, stops_at_fault);
  return sample;
}

// Each row that the delimiter splits scores 4, and those of the commonest width 1 more. A delimiter that splits less
// than a quarter of the rows scores nothing.
std::size_t delimiter_score(const Grid& sample) {
  std::map<std::size_t, std::size_t> rows_of_width;
  std::size_t split_rows = 0;
  std::size_t commonest = 0;
  for (std::size_t row = 0; row < sample.rows(); ++row) {
    if (sample.width(row) < 2 || sample.quote_faults.contains(row)) continue;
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
char best_delimiter(std::string_view text, bool stops_at_fault) {
  char best = '\n';
  std::size_t best_score = 0;
  for (const char candidate : {'\t', '|', ';', ','}) {
    const std::size_t score = delimiter_score(sample_of(text, candidate, stops_at_fault));
    if (score <= best_score) continue;
    best = candidate;
    best_score = score;
  }
  return best;
}

// A fault in the quotes is most often the sign of a wrong delimiter, so the rows after one count only as a last resort.
char find_delimiter(std::string_view text) {
  char best = best_delimiter(text, true);
  if (best == '\n') best = best_delimiter(text, false);
  if (best != '\n' && best != ',') return best;
  if (is_one_column_of_numbers(sample_of(text, '\n'))) return '\n';
  return best == '\n' && is_split_by_spaces(text) ? ' ' : best;
}

}  // namespace

Grid parse_delimited(std::string_view text, const std::string& source, Notes& notes) {
  Grid grid;
  grid.source = source;
  const bool declared = text.size() > 5 && lower_case(text.substr(0, 4)) == "sep=" && text[5] == '\n';  // By Excel.
  grid.delimiter = declared ? text[4] : find_delimiter(text);
  grid.reserve(text.size());
  Splitter splitter(text.substr(declared ? 5 : 0), grid.delimiter, grid);
  splitter.split(std::string::npos);
  if (!splitter.stray_quote_lines().empty())
    notes.warn("{}: dropped a stray quote on line {}", source, join(splitter.stray_quote_lines(), 5));
  return grid;
}

}  // namespace granary

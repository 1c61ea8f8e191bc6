#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace granary {

/// Writes CSV as RFC 4180 has it, in UTF-8. Text that a spreadsheet would take for a formula gains a leading
/// apostrophe, which the table reader removes again.
class CsvWriter {
 public:
  explicit CsvWriter(const std::vector<std::string>& header);

  CsvWriter& text(std::string_view cell);
  /// The shortest digits that read back to the same value. An absent value is an empty cell.
  CsvWriter& number(double cell);
  /// Digits that the caller has formatted.
  CsvWriter& digits(std::string_view cell);
  void end_row();

  /// For write_atomically().
  [[nodiscard]] const std::string& str() const { return text_; }

 private:
  std::string text_;
  bool row_begun_ = false;
};

/// Whether CsvWriter puts an apostrophe before this text.
bool needs_apostrophe(std::string_view text);

}  // namespace granary

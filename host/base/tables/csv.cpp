#include "host/base/tables/csv.hpp"

#include <fmt/format.h>

#include <cmath>

namespace granary {

// Text that has apostrophes before a formula gains one more, so that taking one away is always right.
bool needs_apostrophe(std::string_view text) {
  const std::size_t first = text.find_first_not_of("' ");
  return first != std::string::npos && std::string_view("=+-@\t\r").find(text[first]) != std::string::npos;
}

CsvWriter::CsvWriter(const std::vector<std::string>& header) {
  for (const std::string& name : header) text(name);
  end_row();
}

CsvWriter& CsvWriter::text(std::string_view cell) {
  const std::string guarded = (needs_apostrophe(cell) ? "'" : "") + std::string(cell);
  if (guarded.find_first_of(",;|\"\t\r\n") == std::string::npos) return digits(guarded);
  std::string enclosed = "\"";
  for (const char letter : guarded) enclosed.append(letter == '"' ? 2 : 1, letter);
  return digits(enclosed + '"');
}

CsvWriter& CsvWriter::number(double cell) { return digits(std::isnan(cell) ? "" : fmt::format("{}", cell)); }

CsvWriter& CsvWriter::digits(std::string_view cell) {
  if (row_begun_) text_ += ',';
  row_begun_ = true;
  text_ += cell;
  return *this;
}

void CsvWriter::end_row() {
  text_ += '\n';
  row_begun_ = false;
}

}  // namespace granary

#include <fmt/format.h>

#include "host/base/core/words.hpp"
#include "host/report/arrays.hpp"

namespace granary::report {
namespace {

std::string verdict_sentence(const Result& found) {
  if (found.text("verdict") == "identical") return "The results are identical.\n";
  const char* opening =
      found.text("verdict") == "different" ? "The results are different" : "The results agree within sampling error";
  if (found.count("compared") == 0) return fmt::format("{}.\n", opening);
  const double largest = found.has("standard_errors") ? found.numbers("standard_errors").front() : 0;
  return fmt::format("{}. The largest of {} gaps is {:.1f} standard errors; chance allows {:.1f}.\n", opening,
                     found.count("compared"), largest, found.number("limit"));
}

}  // namespace

std::string text_comparison(const Result& found) {
  std::string text = verdict_sentence(found);
  for (const std::string& cause : found.values<std::string>("cause")) text += "  " + cause + "\n";
  Rows rows{{"Quantity", "Of", "First", "Second", "Standard errors"}};
  for (const std::size_t i : positions_of(found, "difference"))
    rows.push_back({found.values<std::string>("quantity")[i], found.values<std::string>("where")[i],
                    format_number(found.numbers("first")[i], 6), format_number(found.numbers("second")[i], 6),
                    fmt::format("{:.1f}", found.numbers("standard_errors")[i])});
  return rows.size() > 1 ? text + "\n" + format_table(rows, 2) : text;
}

}  // namespace granary::report

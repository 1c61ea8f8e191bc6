#include <fmt/format.h>

#include "host/base/core/words.hpp"
#include "host/report/assess/assessed.hpp"
#include "host/report/assess/managed.hpp"
#include "host/report/assess/sensitivity.hpp"

namespace granary::report {
namespace {

// In lines of at most 100 bytes, the later ones indented as far as the opening is long.
std::string wrapped(const std::string& text, const std::string& opening = {}) {
  constexpr std::size_t width = 100;
  std::string lines;
  std::string line = opening;
  for (const std::string& word : split(text, ' ')) {
    if (line.size() > opening.size() && line.size() + 1 + word.size() > width) {
      lines += line + "\n";
      line.assign(opening.size(), ' ');
    }
    line += (line.size() > opening.size() ? " " : "") + word;
  }
  return lines + line + "\n";
}

}  // namespace

std::string text_assess(const Result& result) {
  const std::string failure = failure_in_words(result);
  std::string text = (failure.empty() ? "" : wrapped(failure) + "\n") + wrapped(recommendation_in_words(result)) + "\n";
  for (const std::string& finding : assessment_findings(result)) text += wrapped(finding, "- ");
  text += "\n" + format_table(design_rows(result));
  const bool details = result.count("details") != 0;
  if (details)
    text += fmt::format("\nCapital:\n{}\nCover in the first year (* on a limit of the search):\n{}\nWho pays what:\n{}",
                        format_table(capital_range_rows(result)), format_table(cover_rows(result), 2),
                        format_table(member_rows(result, std::string::npos)));
  if (details && result.has("retentions"))
    text += "\nThe recommended design with other attachments:\n" + format_table(retention_rows(result));
  if (details && result.has("sensitivity"))
    text += "\nThe recommended design under other assumptions:\n" + format_table(sensitivity_rows(result), 3);
  if (details) text += managed_text(result);
  text += "\n";
  if (result.has("study_file"))
    text += fmt::format("To rerun this design: granary run {}\n", result.text("study_file"));
  return text + fmt::format("{}On {}\n", details ? "" : "--details prints more. ", device_time_and_digest(result));
}

}  // namespace granary::report

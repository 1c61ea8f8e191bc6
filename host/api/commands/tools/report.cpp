#include <set>

#include "host/api/command.hpp"
#include "host/base/core/fail.hpp"
#include "host/base/core/files.hpp"
#include "host/base/results/changes.hpp"
#include "host/report/page.hpp"

namespace granary::api {
namespace {

struct ReportOptions {
  std::vector<std::filesystem::path> results;
  std::filesystem::path output;
};

void declare_report(OptionList& list, ReportOptions& options) {
  list.add("results", "RESULT.h5", options.results, "Results of any command").required();
  list.add("-o,--output", "FILE.html", options.output, "Write the page here, and not beside the result");
}

// Returns the names of the pages.
std::string perform_report(const ReportOptions& options, Call& call) {
  const std::filesystem::path& output = options.output;
  if (!output.empty() && options.results.size() > 1)
    reject("-o names one page, but there are {} results; without it, each page goes beside its result",
           options.results.size());
  if (!output.empty() && output.extension() != ".html" && output.extension() != ".htm")
    reject("-o {}: the report is a web page; give it a name that ends in .html", output.string());
  std::vector<std::pair<std::filesystem::path, std::string>> pages;
  std::set<std::filesystem::path> seen;
  for (const std::filesystem::path& file : options.results) {
    if (!seen.insert(file).second) continue;
    pages.emplace_back(output.empty() ? report::page_beside(file) : output,
                       report::render(read_result(file, call.notes())));
    check_writable(pages.back().first, pages.back().second.size());
  }
  std::string written;
  for (const auto& [file, html] : pages) {
    write_atomically(file, html);
    written += file.string() + "\n";
  }
  return written;
}

}  // namespace

void add_report(Commands& commands) {
  commands.add({"report", "Write a result as one self-contained HTML page", "granary report canada.h5 -o board.html"},
               declare_report, perform_report);
}

}  // namespace granary::api

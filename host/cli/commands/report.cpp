#include "host/base/core/fail.hpp"
#include "host/base/core/files.hpp"
#include "host/cli/command.hpp"
#include "host/report/page.hpp"

namespace granary::cli {
namespace {

struct ReportArguments {
  std::vector<std::filesystem::path> results;
  std::filesystem::path output;
};

void write_reports(const ReportArguments& arguments) {
  const std::filesystem::path& output = arguments.output;
  if (!output.empty() && arguments.results.size() > 1)
    reject("-o names one page, but there are {} results; without it, each page goes beside its result",
           arguments.results.size());
  if (!output.empty() && output.extension() != ".html" && output.extension() != ".htm")
    reject("-o {}: the report is a web page; give it a name that ends in .html", output.string());
  std::vector<std::pair<std::filesystem::path, std::string>> pages;
  for (const std::filesystem::path& file : arguments.results) {
    pages.emplace_back(output.empty() ? report::page_beside(file) : output, report::render(read_result(file)));
    check_writable(pages.back().first, pages.back().second.size());
  }
  for (const auto& [file, html] : pages) {
    write_atomically(file, html);
    fmt::print("{}\n", file.string());
  }
}

}  // namespace

void add_report(Command program) {
  Command command = program.subcommand("report", "Write a result as one self-contained HTML page",
                                       "granary report canada.h5 -o board.html");
  ReportArguments& arguments = command.action(write_reports);
  command.option("results", "RESULT.h5", arguments.results, "Results of any command").required();
  command.option("-o,--output", "FILE.html", arguments.output, "Write the page here, and not beside the result");
}

}  // namespace granary::cli

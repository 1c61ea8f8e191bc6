#include "host/cli/output.hpp"

#include "host/base/core/fail.hpp"
#include "host/base/core/files.hpp"
#include "host/base/results/json.hpp"
#include "host/base/results/stored_notes.hpp"
#include "host/report/page.hpp"

namespace granary::cli {
namespace {

std::string dump(const Json& summary) { return summary.dump(2, ' ', false, Json::error_handler_t::replace); }

void write_report(const std::filesystem::path& file, const Result& result) {
  try {
    write_atomically(report::page_beside(file), report::render(result));
  } catch (const std::runtime_error& error) {
    fail("{} was written, but not its report: {}", file.string(), error.what());
  }
}

}  // namespace

void add_output_options(Command command, OutputOptions& options) {
  command.option("-o,--output", "FILE.h5", options.file, "Write the result here, and its report beside it");
  command.flag("--json", options.json, "Print one JSON object in place of tables");
  command.flag("--no-report", options.no_report, "Write no HTML report beside the result");
}

Notes printed_notes() {
  return Notes([](const Note& note) { fmt::print(stderr, "{}: {}\n", note.warning ? "warning" : "note", note.text); });
}

void print(bool as_json, const Json& summary, const std::string& text) {
  fmt::print("{}", as_json ? dump(summary) + "\n" : text);
}

Output::Output(OutputOptions options) : options_(std::move(options)) {
  if (options_.file.empty()) return;
  for (const char* other : {".toml", ".csv", ".tsv", ".txt", ".xlsx", ".gz", ".zip", ".html", ".json"})
    if (options_.file.extension() == other)
      reject("-o {}: the result is an HDF5 file; give it a name that ends in .h5", options_.file.string());
  check_writable(options_.file);
  if (!options_.no_report) check_writable(report::page_beside(options_.file));
}

double Output::seconds() const {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
}

void Output::deliver(Result& result, Json summary, const std::string& text) {
  summary["seconds"] = seconds();
  summary["warnings"] = Json::array();
  for (const Note& note : notes_.all())
    if (note.warning) summary["warnings"].push_back(note.text);
  result.set("command", command_line());
  result.set("seconds", seconds());
  result.set("summary", dump(summary));
  store_notes(notes_.all(), result);
  try {
    if (!options_.file.empty()) write_result(options_.file, result);
    if (!options_.file.empty() && !options_.no_report) write_report(options_.file, result);
  } catch (const RunError&) {
    if (!options_.json) print(false, summary, text);  // The figures are not lost with the file.
    throw;
  }
  print(options_.json, summary, text);
}

}  // namespace granary::cli

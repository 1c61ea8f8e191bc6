#pragma once

#include <chrono>
#include <filesystem>
#include <nlohmann/json_fwd.hpp>
#include <string>
#include <vector>

#include "host/base/core/notes.hpp"
#include "host/base/results/result.hpp"
#include "host/cli/command.hpp"

namespace granary::cli {

struct OutputOptions {
  std::filesystem::path file;
  bool json = false;
  bool no_report = false;
};

/// Adds -o, --json and --no-report.
void add_output_options(Command command, OutputOptions& options);

/// Notes that go to standard error as they are made.
Notes printed_notes();

/// Prints the summary as JSON, or else the text, to standard output.
void print(bool as_json, const nlohmann::ordered_json& summary, const std::string& text);

/// Where a command's result goes. Make it before computing: it checks that the files can be written.
class Output {
 public:
  explicit Output(OutputOptions options);

  Notes& notes() { return notes_; }
  [[nodiscard]] double seconds() const;

  /// Adds the notes, command line and summary to the result; writes it and its report if there is a file; and prints.
  /// The summary gains `seconds` and `warnings`.
  void deliver(Result& result, nlohmann::ordered_json summary, const std::string& text);

 private:
  OutputOptions options_;
  Notes notes_ = printed_notes();
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

}  // namespace granary::cli

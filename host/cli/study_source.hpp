#pragma once

#include "host/cli/derive_options.hpp"
#include "host/cli/history_options.hpp"
#include "host/cli/study_options.hpp"

namespace granary::cli {

/// Where a command's study comes from: a file, or a loss history.
struct SourceOptions {
  std::filesystem::path file;
  HistoryOptions history;
  DeriveFlags derive;
  StudyOverrides overrides;

  [[nodiscard]] bool from_history() const { return !history.files.empty(); }
  /// Throws InputError unless there is exactly one source, and no flag that belongs to the other.
  void check() const;
  /// A derived study with the overrides applied, and validated.
  [[nodiscard]] Study overridden(const Study& derived, Notes& notes) const;
};

void add_source_options(Command command, SourceOptions& options, const std::string& file_help);

/// A validated study, with what a history adds to it.
struct Source {
  Study study;
  std::optional<Derived> derived;
};

Source read_source(const SourceOptions& options, Machine& machine, Notes& notes);

/// Where a derived study goes. A file that was not named is never replaced by a different one: it may hold edits.
class StudyFile {
 public:
  /// By default it lies beside `output`, or else in the current folder. Throws InputError if it cannot be written.
  StudyFile(const std::filesystem::path& named, const std::filesystem::path& output, const SourceOptions& source);
  /// Returns where it wrote.
  std::filesystem::path write(const Study& study, Notes& notes) const;

 private:
  std::filesystem::path stem_;
  std::filesystem::path named_;
};

}  // namespace granary::cli

#include "host/cli/study_source.hpp"

#include "host/base/core/fail.hpp"
#include "host/base/core/files.hpp"
#include "host/pool/study/read.hpp"

namespace granary::cli {

void SourceOptions::check() const {
  if (file.empty() && !from_history()) reject("name a study file, or a loss history with --history FILE");
  if (!file.empty() && from_history()) reject("give either the study {} or --history, not both", file.string());
  if (from_history()) return;
  std::string flag = derive.first_given();
  if (!history.read.columns.empty()) flag = "--column";
  if (history.read.first_year || history.read.last_year)
    flag = history.read.first_year ? "--first-year" : "--last-year";
  if (!flag.empty()) reject("{}: applies to a loss history, and {} is a study", flag, file.string());
}

Study SourceOptions::overridden(const Study& derived, Notes& notes) const {
  Setting root = Setting::parse(to_toml(derived), "the derived study");
  overrides.apply(root);
  return read_study(root, notes);
}

void add_source_options(Command command, SourceOptions& options, const std::string& file_help) {
  command.option("study", "STUDY.toml", options.file, file_help);
  add_study_overrides(command, options.overrides);
  add_history_options(command, options.history);
  add_derive_options(command, options.derive);
}

Source read_source(const SourceOptions& options, Machine& machine, Notes& notes) {
  if (options.from_history()) {
    Derived derived = derive(history::read_history(options.history.files, options.history.read, notes), options.derive,
                             machine, notes);
    Study study = options.overridden(derived.study(), notes);
    return {std::move(study), std::move(derived)};
  }
  const Setting root = load_settings(options.file, options.overrides, notes);
  if (const Setting* stress = root.find("stress"))
    notes.inform("{}: the [stress] table is for granary stress, and is not used here", stress->place());
  return {read_study(root, notes)};
}

StudyFile::StudyFile(const std::filesystem::path& named, const std::filesystem::path& output,
                     const SourceOptions& source)
    : named_(named) {
  stem_ = output.empty() ? std::filesystem::path(source.history.files.front().name()).stem().stem()
                         : output.parent_path() / output.stem();
  check_writable(named.empty() ? std::filesystem::path(stem_.string() + ".study.toml") : named);
}

std::filesystem::path StudyFile::write(const Study& study, Notes& notes) const {
  const std::string text = "# Derived from a loss history. Edit it, and run it with granary run.\n" + to_toml(study);
  std::filesystem::path file = named_.empty() ? std::filesystem::path(stem_.string() + ".study.toml") : named_;
  for (int copy = 2; named_.empty() && std::filesystem::exists(file) && read_bytes(file) != text; ++copy)
    file = fmt::format("{}.study-{}.toml", stem_.string(), copy);
  write_atomically(file, text);
  notes.inform("the derived study is in {}", file.string());
  return file;
}

}  // namespace granary::cli

#include "host/api/pool/study_file.hpp"

#include "host/base/core/files.hpp"

namespace granary::api {

StudyFile::StudyFile(std::filesystem::path named, const std::filesystem::path& output, const HistoryOptions& source,
                     const Call& call)
    : named_(std::move(named)) {
  if (!output.empty())
    stem_ = output.parent_path() / output.stem();
  else if (call.caller().command_line && source.history.front().is_file())
    stem_ = std::filesystem::path(source.history.front().name()).stem().stem();
  if (!named_.empty())
    check_writable(named_);
  else if (!stem_.empty())
    check_writable(stem_ + ".study.toml");
}

std::filesystem::path StudyFile::write(const Study& study, Notes& notes) const {
  if (named_.empty() && stem_.empty()) return {};
  const std::string text = "# Derived from a loss history. Edit it, and run it with granary run.\n" + to_toml(study);
  std::filesystem::path file = named_.empty() ? std::filesystem::path(stem_ + ".study.toml") : named_;
  for (int copy = 2; named_.empty() && std::filesystem::exists(file) && read_output(file) != text; ++copy)
    file = fmt::format("{}.study-{}.toml", stem_, copy);
  write_atomically(file, text);
  notes.inform("the derived study is in {}", file.string());
  return file;
}

}  // namespace granary::api

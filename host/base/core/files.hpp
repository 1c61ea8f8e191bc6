#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <string>
#include <string_view>

namespace granary {

/// While one lives, this thread's files are on record: those that read_bytes() has read, and those that
/// check_writable() has reserved. No file may be both, or be reserved twice, under any name or link. The functions
/// below throw InputError as soon as that would happen. Each call of a public function has a guard of its own.
class FileGuard {
 public:
  struct Record;
  /// Starts a record, or joins that of the thread which this one works for.
  FileGuard();
  explicit FileGuard(std::shared_ptr<Record> joined);
  ~FileGuard();
  FileGuard(const FileGuard&) = delete;
  FileGuard& operator=(const FileGuard&) = delete;

  /// This thread's record; null if it has none.
  static std::shared_ptr<Record> current();

 private:
  std::shared_ptr<Record> outer_;
};

/// An input's bytes. Throws InputError if it cannot be read, or holds more than `most`.
std::string read_bytes(const std::filesystem::path& file, std::size_t most = std::string::npos);

/// The bytes of a file that the call may replace, such as its checkpoint. It does not count as an input.
std::string read_output(const std::filesystem::path& file);

/// Writes under a temporary name, flushes to the disk and renames, so that the file is either whole and new, or as it
/// was. Takes no locks. `before_renaming` is called once the bytes are on the disk. Throws RunError.
void write_atomically(const std::filesystem::path& file, std::string_view bytes,
                      const std::function<void()>& before_renaming = {});

/// Removes an output of an earlier call. Returns false, and leaves the file, if it is an input of this one.
bool remove_output(const std::filesystem::path& file);

/// Reserves a file as an output. Throws InputError unless one of about this size could be written there now. Call it
/// once for each output, before computing.
void check_writable(const std::filesystem::path& file, std::size_t bytes = 4096);

}  // namespace granary

#include "host/base/core/files.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <csignal>
#include <cstring>
#include <map>
#include <mutex>
#include <optional>
#include <utility>

#include "host/base/core/fail.hpp"
#include "host/base/core/memory.hpp"
#include "host/base/core/words.hpp"

namespace granary {

namespace fs = std::filesystem;

struct FileGuard::Record {
  /// A file's device and inode; or, for one that does not exist yet, its folder's and then its name.
  using Identity = std::tuple<dev_t, ino_t, std::string>;

  std::mutex mutex;
  std::map<Identity, fs::path> inputs;
  std::map<Identity, fs::path> outputs;
};

namespace {

thread_local std::shared_ptr<FileGuard::Record> file_record;

class Descriptor {
 public:
  Descriptor(const fs::path& file, int flags) : number_(::open(file.c_str(), flags | O_CLOEXEC, 0666)) {}
  ~Descriptor() {
    if (number_ >= 0) ::close(number_);
  }
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;
  [[nodiscard]] int number() const { return number_; }

 private:
  int number_;
};

fs::path folder_of(const fs::path& file) { return file.has_parent_path() ? file.parent_path() : "."; }

FileGuard::Record::Identity identity_of(const fs::path& file) {
  struct stat status{};
  if (::stat(file.c_str(), &status) == 0) return {status.st_dev, status.st_ino, ""};
  ::stat(folder_of(file).c_str(), &status);
  return {status.st_dev, status.st_ino, file.filename().string()};
}

[[noreturn]] void refuse_to_replace(const fs::path& output, const fs::path& input) {
  reject("{}: cannot be written: {}an input of this command. Choose another name", output.string(),
         output == input ? "it is " : fmt::format("it is the same file as {}, ", input.string()));
}

void record_input(const fs::path& file) {
  if (!file_record) return;
  const auto identity = identity_of(file);
  const std::lock_guard lock(file_record->mutex);
  if (const auto output = file_record->outputs.find(identity); output != file_record->outputs.end())
    refuse_to_replace(output->second, file);
  file_record->inputs.emplace(identity, file);
}

// The name under which the file was read, if it was.
std::optional<fs::path> input_at(const fs::path& file) {
  if (!file_record) return std::nullopt;
  const auto identity = identity_of(file);
  const std::lock_guard lock(file_record->mutex);
  const auto input = file_record->inputs.find(identity);
  return input == file_record->inputs.end() ? std::nullopt : std::optional(input->second);
}

void record_output(const fs::path& file) {
  if (!file_record) return;
  if (const std::optional<fs::path> input = input_at(file)) refuse_to_replace(file, *input);
  const std::lock_guard lock(file_record->mutex);
  if (const auto [other, added] = file_record->outputs.emplace(identity_of(file), file); !added)
    reject("{}: cannot be written: the command writes {} already, and each output needs a file of its own",
           file.string(), other->second.string());
}

// The host's name keeps processes on different nodes of a shared file system apart.
std::string temporary_prefix(const fs::path& file) {
  std::array<char, 65> host{};
  ::gethostname(host.data(), host.size() - 1);
  return fmt::format(".{}.partial.{}.", file.filename().string(), host.data());
}

// Removes what killed processes of this host left while they wrote the same file.
void remove_leftovers(const fs::path& file) {
  const std::string prefix = temporary_prefix(file);
  std::error_code ignored;
  for (const auto& entry : fs::directory_iterator(folder_of(file), ignored)) {
    const std::string name = entry.path().filename().string();
    const int process = name.starts_with(prefix) ? std::atoi(name.c_str() + name.rfind('.') + 1) : 0;
    if (process > 0 && ::kill(process, 0) != 0 && errno == ESRCH) fs::remove(entry.path(), ignored);
  }
}

// The count keeps the threads of one process apart.
fs::path temporary_for(const fs::path& file) {
  static std::atomic<unsigned> count = 0;
  return folder_of(file) / fmt::format("{}{}.{}", temporary_prefix(file), count++, ::getpid());
}

// Returns errno, or 0.
int write_new(const fs::path& file, std::string_view bytes, bool flush) {
  const Descriptor out(file, O_WRONLY | O_CREAT | O_TRUNC);
  if (out.number() < 0) return errno;
  while (!bytes.empty()) {
    const ssize_t written = ::write(out.number(), bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) return errno;
    if (written > 0) bytes.remove_prefix(written);
  }
  return flush && ::fsync(out.number()) != 0 && errno != EINVAL ? errno : 0;
}

std::string read_whole_file(const fs::path& file, std::size_t most) {
  const Descriptor in(file, O_RDONLY);
  if (in.number() < 0) reject("{}: cannot be read: {}", file.string(), std::strerror(errno));
  std::string bytes;
  std::error_code unknown;
  const auto within_limit = [&](std::size_t size) {
    if (size > most) reject("{}: holds more than {} bytes, the limit for one file", file.string(), format_count(most));
    return size;
  };
  if (const auto size = fs::file_size(file, unknown); !unknown) {
    require_memory(within_limit(size), file.string() + ": reading it");
    bytes.reserve(size);
  }
  std::array<char, 1 << 16> block{};
  while (const ssize_t got = ::read(in.number(), block.data(), block.size())) {
    if (got < 0 && errno != EINTR) reject("{}: cannot be read: {}", file.string(), std::strerror(errno));
    if (got > 0) within_limit(bytes.append(block.data(), got).size());
  }
  return bytes;
}

}  // namespace

FileGuard::FileGuard() : FileGuard(std::make_shared<Record>()) {}

FileGuard::FileGuard(std::shared_ptr<Record> joined) : outer_(std::exchange(file_record, std::move(joined))) {}

FileGuard::~FileGuard() { file_record = std::move(outer_); }

std::shared_ptr<FileGuard::Record> FileGuard::current() { return file_record; }

std::string read_bytes(const fs::path& file, std::size_t most) {
  record_input(file);
  return read_whole_file(file, most);
}

std::string read_output(const fs::path& file) { return read_whole_file(file, std::string::npos); }

void write_atomically(const fs::path& file, std::string_view bytes, const std::function<void()>& before_renaming) {
  if (const std::optional<fs::path> input = input_at(file)) refuse_to_replace(file, *input);
  const fs::path temporary = temporary_for(file);
  int error = write_new(temporary, bytes, true);
  if (error == 0 && before_renaming) before_renaming();
  if (error == 0 && ::rename(temporary.c_str(), file.c_str()) != 0) error = errno;
  if (error != 0) {
    ::unlink(temporary.c_str());
    fail("{}: cannot be written: {}. Any earlier file of that name is unchanged", file.string(), std::strerror(error));
  }
  const Descriptor folder(folder_of(file), O_RDONLY | O_DIRECTORY);
  if (folder.number() >= 0) ::fsync(folder.number());
}

bool remove_output(const fs::path& file) { return !input_at(file) && ::unlink(file.c_str()) == 0; }

void check_writable(const fs::path& file, std::size_t bytes) {
  std::error_code error;
  if (!fs::is_directory(folder_of(file), error))
    reject("{}: cannot be written: the folder {} does not exist", file.string(), folder_of(file).string());
  if (fs::exists(file, error) && !fs::is_regular_file(file, error))
    reject("{}: cannot be written: it is a folder or a device, not a file", file.string());
  record_output(file);
  remove_leftovers(file);
  const fs::path temporary = temporary_for(file);
  const int problem = write_new(temporary, "probe", false);
  ::unlink(temporary.c_str());
  if (problem != 0) reject("{}: cannot be written: {}", file.string(), std::strerror(problem));
  if (const fs::space_info space = fs::space(folder_of(file), error); !error && space.available < bytes)
    reject("{}: cannot be written: it needs about {} bytes, and the disk has room for {}", file.string(),
           format_count(bytes), format_count(space.available));
}

}  // namespace granary

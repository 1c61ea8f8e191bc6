#include "host/base/core/files.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <cstring>

#include "host/base/core/fail.hpp"
#include "host/base/core/words.hpp"

namespace granary {
namespace {

namespace fs = std::filesystem;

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
    const int process = name.starts_with(prefix) ? std::atoi(name.c_str() + prefix.size()) : 0;
    if (process > 0 && ::kill(process, 0) != 0 && errno == ESRCH) fs::remove(entry.path(), ignored);
  }
}

fs::path temporary_for(const fs::path& file) {
  return folder_of(file) / (temporary_prefix(file) + std::to_string(::getpid()));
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

}  // namespace

std::string read_bytes(const fs::path& file, std::size_t most) {
  const Descriptor in(file, O_RDONLY);
  if (in.number() < 0) reject("{}: cannot be read: {}", file.string(), std::strerror(errno));
  std::string bytes;
  std::error_code unknown;
  const auto within_limit = [&](std::size_t size) {
    if (size > most) reject("{}: holds more than {} bytes, the limit for one file", file.string(), format_count(most));
    return size;
  };
  if (const auto size = fs::file_size(file, unknown); !unknown) bytes.reserve(within_limit(size));
  std::array<char, 1 << 16> block{};
  while (const ssize_t got = ::read(in.number(), block.data(), block.size())) {
    if (got < 0 && errno != EINTR) reject("{}: cannot be read: {}", file.string(), std::strerror(errno));
    if (got > 0) within_limit(bytes.append(block.data(), got).size());
  }
  return bytes;
}

void write_atomically(const fs::path& file, std::string_view bytes) {
  const fs::path temporary = temporary_for(file);
  int error = write_new(temporary, bytes, true);
  if (error == 0 && ::rename(temporary.c_str(), file.c_str()) != 0) error = errno;
  if (error != 0) {
    ::unlink(temporary.c_str());
    fail("{}: cannot be written: {}. Any earlier file of that name is unchanged", file.string(), std::strerror(error));
  }
  const Descriptor folder(folder_of(file), O_RDONLY | O_DIRECTORY);
  if (folder.number() >= 0) ::fsync(folder.number());
}

void check_writable(const fs::path& file, std::size_t bytes) {
  std::error_code error;
  if (!fs::is_directory(folder_of(file), error))
    reject("{}: cannot be written: the folder {} does not exist", file.string(), folder_of(file).string());
  if (fs::exists(file, error) && !fs::is_regular_file(file, error))
    reject("{}: cannot be written: it is a folder or a device, not a file", file.string());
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

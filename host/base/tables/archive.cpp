#include "host/base/tables/archive.hpp"

#include <archive.h>
#include <archive_entry.h>
#define ZLIB_CONST
#include <zlib.h>

#include <algorithm>
#include <array>
#include <clocale>
#include <memory>

#include "host/base/core/fail.hpp"
#include "host/base/core/files.hpp"
#include "host/base/core/words.hpp"

namespace granary {
namespace {

constexpr std::size_t max_members = 10000;

[[noreturn]] void reject_zip(archive* reader, const std::string& source) {
  const char* cause = archive_error_string(reader);
  reject("{}: the zip archive is damaged, encrypted or cut short ({})", source, cause != nullptr ? cause : "no index");
}

// libarchive gives members' names in the thread's locale, and none at all where that cannot spell them.
class Utf8Locale {
 public:
  Utf8Locale() : utf8_(newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr)), earlier_(uselocale(utf8_)) {}
  ~Utf8Locale() {
    uselocale(earlier_);
    if (utf8_ != nullptr) freelocale(utf8_);
  }
  Utf8Locale(const Utf8Locale&) = delete;
  Utf8Locale& operator=(const Utf8Locale&) = delete;

 private:
  locale_t utf8_;
  locale_t earlier_;
};

}  // namespace

std::string read_input(const Data& data) {
  if (data.is_file()) return read_bytes(data.name(), max_input_bytes);
  if (data.bytes() == nullptr) reject("{}: this is a table, where text belongs", data.name());
  if (data.bytes()->size() > max_input_bytes)
    reject("{}: holds more than {} bytes, the limit for one file", data.name(), format_count(max_input_bytes));
  return *data.bytes();
}

Expansion::Expansion(std::size_t file_bytes)
    : limit_(std::clamp(200 * file_bytes, std::size_t{64} << 20, max_input_bytes)) {}

void Expansion::check(std::size_t bytes, const std::string& source) const {
  if (bytes <= limit_ - spent_) return;
  reject("{}: expands to more than {} bytes, the limit for a file of its size; {}", source, format_count(limit_),
         limit_ < max_input_bytes ? "if it is genuine, unpack it first" : "split it into several files");
}

void Expansion::spend(std::size_t bytes, const std::string& source) {
  check(bytes, source);
  spent_ += bytes;
}

// zlib, since libarchive does not verify a gzip file's checksum.
std::string gunzip(std::string_view bytes, const std::string& source, Expansion& expansion) {
  z_stream stream{};
  if (inflateInit2(&stream, 16 + MAX_WBITS) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, int (*)(z_stream*)> closer(&stream, inflateEnd);
  stream.next_in = reinterpret_cast<const Bytef*>(bytes.data());
  stream.avail_in = bytes.size();
  std::string text;
  text.reserve(std::min(6 * bytes.size(), max_input_bytes));
  std::array<char, 1 << 16> block{};
  for (;;) {
    stream.next_out = reinterpret_cast<Bytef*>(block.data());
    stream.avail_out = block.size();
    const int status = inflate(&stream, Z_NO_FLUSH);
    if (status != Z_OK && status != Z_STREAM_END)
      reject("{}: the gzip data is {}", source, status == Z_BUF_ERROR ? "cut short" : "damaged");
    expansion.spend(block.size() - stream.avail_out, source);
    text.append(block.data(), block.size() - stream.avail_out);
    if (status != Z_STREAM_END) continue;
    if (bytes.find_first_not_of('\0', bytes.size() - stream.avail_in) == std::string::npos) return text;
    inflateReset(&stream);  // Files joined by cat are one valid file.
  }
}

std::vector<Member> unzip(std::string_view bytes, const std::string& source, Expansion& expansion) {
  const Utf8Locale locale;
  const std::unique_ptr<archive, int (*)(archive*)> owner(archive_read_new(), archive_read_free);
  archive* reader = owner.get();
  archive_read_support_format_zip_seekable(reader);
  if (archive_read_open_memory(reader, bytes.data(), bytes.size()) != ARCHIVE_OK) reject_zip(reader, source);
  std::vector<Member> members;
  std::array<char, 1 << 16> block{};
  archive_entry* entry = nullptr;
  for (int status = 0; (status = archive_read_next_header(reader, &entry)) != ARCHIVE_EOF;) {
    if (status < ARCHIVE_WARN) reject_zip(reader, source);
    const char* path = archive_entry_pathname(entry);
    const std::string name = path != nullptr ? path : fmt::format("member {}", members.size() + 1);
    if (archive_entry_filetype(entry) != AE_IFREG || name.starts_with("__MACOSX/") || name.ends_with(".DS_Store"))
      continue;
    if (members.size() == max_members) reject("{}: holds more than {} files", source, format_count(max_members));
    expansion.check(std::max<la_int64_t>(0, archive_entry_size(entry)), source);
    Member& member = members.emplace_back(Member{name, {}});
    while (const la_ssize_t got = archive_read_data(reader, block.data(), block.size())) {
      if (got < 0) reject_zip(reader, source);
      expansion.spend(got, source);
      member.bytes.append(block.data(), got);
    }
  }
  return members;
}

}  // namespace granary

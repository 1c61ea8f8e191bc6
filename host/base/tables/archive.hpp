#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "granary/data.hpp"

namespace granary {

/// The most that one input may hold, before or after it is expanded. Grid counts bytes and cells in 32 bits.
inline constexpr std::size_t max_input_bytes = std::size_t{1} << 30;

/// A file's bytes, up to that limit.
std::string read_input(const Data& data);

/// What is left for one file to expand to, over all its members and layers: 200 times its size, or 64 MiB if that is
/// more. Tables compress about tenfold.
class Expansion {
 public:
  explicit Expansion(std::size_t file_bytes);
  /// Throws InputError unless that many bytes are left.
  void check(std::size_t bytes, const std::string& source) const;
  void spend(std::size_t bytes, const std::string& source);

 private:
  std::size_t limit_;
  std::size_t spent_ = 0;
};

struct Member {
  std::string name;
  std::string bytes;
};

inline bool is_gzip(std::string_view bytes) { return bytes.starts_with("\x1F\x8B"); }
inline bool is_zip(std::string_view bytes) { return bytes.starts_with("PK\3\4") || bytes.starts_with("PK\5\6"); }

/// Both verify checksums, and throw InputError for a file that is damaged or cut short.
std::string gunzip(std::string_view bytes, const std::string& source, Expansion& expansion);
/// The archive's files, without the ones that macOS adds.
std::vector<Member> unzip(std::string_view bytes, const std::string& source, Expansion& expansion);

}  // namespace granary

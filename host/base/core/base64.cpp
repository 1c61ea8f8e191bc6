#include "host/base/core/base64.hpp"

#include <array>
#include <cstdint>

namespace granary {
namespace {

constexpr std::string_view base64_digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

}  // namespace

std::string to_base64(std::string_view bytes) {
  std::string text;
  text.reserve(bytes.size() / 3 * 4 + 4);
  std::uint32_t pending = 0;
  int pending_bits = 0;
  for (const unsigned char byte : bytes) {
    pending = pending << 8 | byte;
    for (pending_bits += 8; pending_bits >= 6; pending_bits -= 6)
      text += base64_digits[pending >> (pending_bits - 6) & 63];
  }
  if (pending_bits > 0) text += base64_digits[pending << (6 - pending_bits) & 63];
  while (text.size() % 4 != 0) text += '=';
  return text;
}

std::optional<std::string> from_base64(std::string_view text) {
  if (text.size() % 4 != 0) return std::nullopt;
  for (int padding = 0; padding < 2 && text.ends_with('='); ++padding) text.remove_suffix(1);
  std::array<int, 256> values{};
  values.fill(-1);
  for (int value = 0; const unsigned char digit : base64_digits) values[digit] = value++;
  std::string bytes;
  bytes.reserve(text.size() / 4 * 3 + 2);
  std::uint32_t pending = 0;
  int pending_bits = 0;
  for (const unsigned char digit : text) {
    if (values[digit] < 0) return std::nullopt;
    pending = pending << 6 | static_cast<std::uint32_t>(values[digit]);
    pending_bits += 6;
    if (pending_bits < 8) continue;
    pending_bits -= 8;
    bytes += static_cast<char>(pending >> pending_bits);
  }
  return bytes;
}

}  // namespace granary

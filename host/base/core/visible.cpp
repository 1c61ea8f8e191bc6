#include "host/base/core/visible.hpp"

#include <fmt/format.h>

namespace granary {

// The controls from U+0080 to U+009F count too, whether in UTF-8 or as the stray bytes that a file's name may hold.
std::string visible(std::string_view text, std::string_view kept) {
  std::string shown;
  shown.reserve(text.size());
  unsigned char before = 0;
  int continuations = 0;  // The bytes of UTF-8 that the character under way still has to come.
  for (const char letter : text) {
    const auto byte = static_cast<unsigned char>(letter);
    const bool continues = continuations > 0 && (byte & 0xC0) == 0x80;
    continuations = continues ? continuations - 1 : (byte >= 0xC2) + (byte >= 0xE0) + (byte >= 0xF0);
    const bool high_control = byte >= 0x80 && byte < 0xA0 && (!continues || before == 0xC2);
    if (high_control && continues) shown.pop_back();
    if (high_control || ((byte < ' ' || byte == 0x7F) && kept.find(letter) == std::string_view::npos))
      shown += fmt::format("\\u{:04x}", byte);
    else
      shown += letter;
    before = byte;
  }
  return shown;
}

}  // namespace granary

#pragma once

#include <optional>
#include <string>
#include <string_view>

/// RFC 4648's base 64, with padding.
namespace granary {

std::string to_base64(std::string_view bytes);
/// Nothing if the text is not base 64.
std::optional<std::string> from_base64(std::string_view text);

}  // namespace granary

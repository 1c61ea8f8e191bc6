#pragma once

#include <string>
#include <string_view>

namespace granary {

/// The parser recurses once for each part of a key.
inline constexpr std::size_t most_key_parts = 32;

/// Throws InputError for TOML that would exhaust the parser's stack, time or memory. `source` names it in messages.
void check_toml_limits(std::string_view toml, const std::string& source);

}  // namespace granary

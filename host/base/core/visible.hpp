#pragma once

#include <string>
#include <string_view>

namespace granary {

/// Text for a terminal: each control character that is not among `kept` is spelt out, as \u001b. JSON stays valid.
std::string visible(std::string_view text, std::string_view kept = "\n");

}  // namespace granary

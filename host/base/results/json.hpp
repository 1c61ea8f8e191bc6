#pragma once

#include <nlohmann/json.hpp>

namespace granary {

/// Keeps keys in the order of insertion, and writes NaN and infinities as null.
using Json = nlohmann::ordered_json;

}  // namespace granary

#pragma once

#include "host/base/settings/settings.hpp"
#include "host/models/fit/distribution.hpp"

namespace granary {

/// Reads `family` and that family's parameters from a table, which may hold `other_keys` too, and nothing else.
Distribution read_distribution(const Setting& table, std::vector<std::string> other_keys);

}  // namespace granary

#pragma once

#include "granary/reading.hpp"
#include "host/base/settings/settings.hpp"

namespace granary {

/// A [data] table's own keys, and those of the reading options, which every such table takes.
std::vector<std::string> with_reading_keys(std::vector<std::string> keys = {});

ReadingOptions reading_options_in(const Setting& data);

}  // namespace granary

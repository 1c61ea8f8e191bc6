#pragma once

#include <nlohmann/json_fwd.hpp>

#include "host/base/results/result.hpp"

namespace granary::index {

/// The fields that docs/index-insurance.md lists. The top level is for all records together.
nlohmann::ordered_json summary_json(const Result& result);

}  // namespace granary::index

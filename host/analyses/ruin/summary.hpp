#pragma once

#include <nlohmann/json_fwd.hpp>

#include "host/base/results/result.hpp"

namespace granary::ruin {

/// The fields that docs/ruin.md lists. Those of the first premium and capital are repeated at the top level.
nlohmann::ordered_json summary_json(const Result& result);

}  // namespace granary::ruin

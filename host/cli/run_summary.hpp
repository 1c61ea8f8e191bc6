#pragma once

#include "host/cli/output.hpp"

namespace granary::cli {

/// Delivers a run's result, which must name its device, with its JSON summary and its tables.
void deliver_run(Output& output, Result& run);

/// A group whose arrays lie along one dimension, as a JSON list of objects. Yearly arrays give their first year.
nlohmann::ordered_json json_rows(const Result& group, const std::string& dimension);

/// "40.72% ± 0.02"
std::string format_share(Estimate share);

}  // namespace granary::cli

#pragma once

#include "host/api/call.hpp"

namespace granary::api {

/// Delivers a run's result, which must name its device, with its JSON summary.
Result deliver_run(Result run, Call& call);

/// A group's arrays along `model`, as a list with an object for each model, whose label is under `name`.
nlohmann::ordered_json named_models_json(const Result& group);

/// The group `checks`, as a list with an object for each case.
nlohmann::ordered_json checks_json(const Result& result);

/// Adds `time_pattern`, if the result has that group.
void add_time_pattern_json(const Result& result, nlohmann::ordered_json& summary);

/// Adds `return_periods` and `regions`, from those groups of a run.
void add_submission_json(const Result& run, nlohmann::ordered_json& summary);

}  // namespace granary::api

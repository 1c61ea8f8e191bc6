#pragma once

#include "host/api/call.hpp"

namespace granary::api {

/// Delivers a run's result, which must name its device, with its JSON summary.
Result deliver_run(Result run, Call& call);

}  // namespace granary::api

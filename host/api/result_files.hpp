#pragma once

#include "host/api/call.hpp"

namespace granary::api {

/// Writes a result and, unless there is to be none, its page. The page beside the file is then of the result in the
/// file, or absent, even if the call is killed or others write to the same place. Throws RunError.
void write_with_page(const OutputOptions& options, const Result& result, const Call& call);

}  // namespace granary::api

#pragma once

#include "host/api/call.hpp"
#include "host/pool/runs/rank_group.hpp"

namespace granary::api {

/// Opens the devices and calls `lead`. Where the caller has a cluster, only its first process calls it; the others
/// serve that one, and return an empty result.
Result with_ranks(Compute compute, Call& call, const std::function<Result(batch::RankGroup&)>& lead);

}  // namespace granary::api

#pragma once

#include <functional>

#include "host/pool/runs/rank_group.hpp"

namespace granary::cli {

/// Opens the devices and calls `lead`. If a launcher started several ranks, only the first calls it and the others
/// serve; an error on any rank then prints its message and ends them all.
void with_ranks(const Compute& compute, const std::function<void(batch::RankGroup&)>& lead);

}  // namespace granary::cli

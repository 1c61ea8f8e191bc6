#pragma once

#include "host/pool/assess/findings.hpp"

namespace granary::assess {

/// The group `managed`: the recommended design's main fund as it is, and under rules, on the same capital and draws.
/// `stated` has the user's rules and loading; if it has no surplus load, one is added.
void describe_managed(const Findings& findings, const Model& stated, Machine& machine, const Progress& progress,
                      Digest& digest, Result& into);

}  // namespace granary::assess

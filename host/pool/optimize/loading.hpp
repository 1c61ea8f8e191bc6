#pragma once

#include "host/pool/runs/rank_group.hpp"

namespace granary::optimize {

/// For each of the named models, or for all, the least loading at which it reaches the study's target survival on the
/// study's own draws. docs/managed.md describes the result.
Result least_loadings(const Study& study, const std::vector<std::string>& models, batch::RankGroup& ranks,
                      Notes& notes);

}  // namespace granary::optimize

#pragma once

#include "host/pool/assess/findings.hpp"
#include "host/pool/history/time_pattern.hpp"

namespace granary::assess {

/// Adds the group `sensitivity`: what the recommended design needs and costs, and which design is cheapest, when one
/// assumption is changed at a time. Terms of cover stay; premiums and prices follow, but for an unpriced drift.
void describe_sensitivity(const Findings& findings, const LossHistory& history, const history::TimePattern& pattern,
                          Machine& machine, Notes& notes, const Progress& progress, Digest& digest, Result& into);

}  // namespace granary::assess

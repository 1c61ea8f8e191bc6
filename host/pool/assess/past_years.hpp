#pragma once

#include "host/pool/history/as_if.hpp"
#include "host/pool/simulation/prepare.hpp"

namespace granary::assess {

/// Each fund's capital with nothing fitted: every year of a path is one of the as-if years, drawn whole, and premiums
/// are their mean. It knows no year worse than the history's worst.
std::vector<double> capitals_from_past_years(const pool::PreparedCase& funds, const history::AsIf& as_if,
                                             const Simulation& simulation, ThreadPool& threads);

}  // namespace granary::assess

#pragma once

#include "host/analyses/ruin/cumulant.hpp"

namespace granary::ruin {

/// The net profit condition, the adjustment coefficients and their bounds. The cells have no probabilities yet.
Outlook theory_of(const Autoregression& model, const Surplus& surplus);

/// The margin of an income over a mean, whether ruin is certain, and the explanation if there is no net profit.
Adjustment net_profit(double income, double mean, bool earns_interest);

/// Why a distribution with a heavy tail gives no coefficient. `what` names it.
std::string heavy_tail_explanation(const std::string& what, const Distribution& distribution);

}  // namespace granary::ruin

#pragma once

#include "host/analyses/ruin/runner.hpp"

namespace granary::ruin {

/// Under automatic sampling, a cell whose plain probability is below this is estimated again with tilted paths.
inline constexpr double rare_ruin = 0.05;

/// The theory of an autoregression, and its ruin within the horizon by simulation. `label` names it in messages.
/// Throws InputError if tilting is demanded of a model that does not allow it.
Outlook assess(const Autoregression& model, const Surplus& surplus, Runner& runner, const std::string& label);

}  // namespace granary::ruin

#pragma once

#include "host/analyses/ruin/runner.hpp"

/// The two classical models, which have one line and no interest.
namespace granary::ruin {

/// A period's claims are j with probabilities[j]. Premiums and capitals are whole numbers, and ruin is U <= 0. Nothing
/// is simulated. Ultimate ruin is given for a premium of 1, and wherever it is certain.
Outlook assess_integer(const std::vector<double>& probabilities, const Surplus& surplus);

/// Ultimate ruin by the formula of Pollaczek and Khinchine, and ruin within the horizon by simulation.
Outlook assess(const CompoundPoisson& model, const Surplus& surplus, Runner& runner);

}  // namespace granary::ruin

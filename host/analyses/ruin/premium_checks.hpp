#pragma once

#include "host/analyses/ruin/fitted.hpp"

namespace granary::ruin {

/// Warns where the history gives reason to doubt whether a premium covers the claims: the margin lies within the fit's
/// error, or the latest periods would have lost money.
void note_doubtful_premiums(const Fitted& fitted, const Surplus& surplus, Notes& notes);

}  // namespace granary::ruin

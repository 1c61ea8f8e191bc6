#pragma once

#include "granary/study.hpp"
#include "host/base/core/notes.hpp"

/// Porth's (2011) nine pooling models, as the four cases of a study. Each function takes the case's series.
namespace granary::history {

/// Models 1 and 2, and each region alone.
Case whole_case(std::vector<Series> series, Notes& notes);
/// Model 3 beside 1-split.
Case cv_split_case(std::vector<Series> series, Notes& notes);
/// Models A, B and C, without their shock if `doubled`: they are then AA, BB and CC, and need a dependence.
Case layered_case(std::vector<Series> series, bool doubled, Notes& notes);

}  // namespace granary::history

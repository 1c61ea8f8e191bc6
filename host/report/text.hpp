#pragma once

#include "granary/result.hpp"

namespace granary::report {

/// The tables of any result, for a terminal. Those of kind K come from `std::string text_K(const Result&)` in this
/// namespace, which host/report/texts/K.cpp defines and the build finds.
std::string render_text(const Result& result);

}  // namespace granary::report

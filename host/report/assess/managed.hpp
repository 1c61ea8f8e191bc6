#pragma once

#include "host/report/page.hpp"

/// The recommended design's main fund under rules, beside the passive one. Each takes an assessment's result.
namespace granary::report {

/// What the rules do to survival and capital, and what they ask of members.
std::string managed_in_words(const Result& result);
/// The rules, and the two funds' figures side by side.
std::string managed_text(const Result& result);
void show_managed(const Result& result, Page& page);

}  // namespace granary::report

#pragma once

#include "host/report/page.hpp"

/// What an assessment's assumptions do to its answer.
namespace granary::report {

/// The assumption that does most harm; empty if none was varied.
std::string sensitivity_in_words(const Result& result);
Rows sensitivity_rows(const Result& result);

/// The section with the tornado chart.
void show_sensitivity(const Result& result, Page& page);

}  // namespace granary::report

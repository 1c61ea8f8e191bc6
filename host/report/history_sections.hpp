#pragma once

#include "host/report/page.hpp"

/// Parts of the page of any result that was made from a history. Each adds nothing if its group is not in the result.
namespace granary::report {

/// The group `history`: the pool's past, and the fits against the data.
void show_fits(const Result& result, Page& page);

/// The group `split`, and `frontier` if there is one.
void show_split(const Result& result, Page& page);

}  // namespace granary::report

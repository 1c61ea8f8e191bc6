#pragma once

#include "host/pool/segregate/options.hpp"

namespace granary::segregate {

/// The pins as a partial choice. A name that matches no unit is an InputError if `strict`, and is otherwise skipped.
Choice pinned_units(const Units& units, const Options& options, bool strict);

/// Cedes from the highest coefficient of variation down until no more than `share` is retained, skipping any unit that
/// would go past the tolerance.
Choice choose_by_cv(const Units& units, const Choice& pins, const Options& options);

/// Searches over the units that are not pinned, and gives the choice for all. Throws InputError, saying which shares
/// can be met, if no split meets this one, unless the options ask for the nearest.
Solution choose_by_search(Problem problem, const Choice& pins, const Options& options, Machine& machine, Notes& notes);

}  // namespace granary::segregate

#pragma once

#include "host/base/core/notes.hpp"
#include "host/base/results/result.hpp"

namespace granary {

/// Adds the subgroup `notes`, if there are any.
void store_notes(const std::vector<Note>& notes, Result& into);

std::vector<Note> stored_notes(const Result& from);

}  // namespace granary

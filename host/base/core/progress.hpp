#pragma once

#include "granary/caller.hpp"

namespace granary {

/// Passes an inner task's progress on under the name `what`, as step `step`, counted from 0, of `steps`.
inline Progress progress_as(const Progress& outer, const std::string& what, double step = 0, double steps = 1) {
  if (!outer) return {};
  return [=](const std::string& /*inner*/, double done, double total) { outer(what, step + done / total, steps); };
}

}  // namespace granary

#pragma once

#include "kernels/core/shared.hpp"

namespace granary {

/// Walker's alias tables of `size` outcomes each, one after another. A draw picks a column evenly, and keeps it if a
/// random word is below its threshold; otherwise it takes the column's alias.
struct AliasTables {
  u32 size;
  const u32* threshold;
  const u32* alias;
};

}  // namespace granary

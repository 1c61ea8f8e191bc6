#pragma once

#include "host/engine/device/buffer.hpp"
#include "kernels/core/alias_tables.hpp"

namespace granary {

/// The host's side of AliasTables.
struct Aliases {
  /// Adds a table, of the same size as any before it. The probabilities need not add up to 1.
  void append(std::span<const double> probabilities);
  [[nodiscard]] AliasTables on(Arena& arena) const { return {size, arena.keep(threshold), arena.keep(alias)}; }

  u32 size = 0;
  std::vector<u32> threshold;
  std::vector<u32> alias;
};

}  // namespace granary
